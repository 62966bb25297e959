"""A typed client of the HTTP API. It loads no solver."""

from fuzzytp.client.client import Client
from fuzzytp.client.connection import ServiceError
from fuzzytp.client.records import Batch, BatchResult, Job, JobFailedError

__all__ = ["Batch", "BatchResult", "Client", "Job", "JobFailedError", "ServiceError"]
