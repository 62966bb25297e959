"""The marshmallow schemas. They check what comes in, and describe in OpenAPI what goes out."""
