"""The Celery worker: it claims jobs, solves them and sends webhooks. Not a public import."""
