"""The web page, the OpenAPI document and Swagger UI. Nothing comes from another host."""

from importlib.resources import files

from flask import Blueprint, Response, current_app, send_from_directory

from service.context import json_response

routes = Blueprint("pages", __name__)

_SWAGGER_FILES = str(files("flask_swagger_ui") / "dist")
_SWAGGER_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"
)


@routes.get("/")
def page() -> Response:
    return current_app.send_static_file("index.html")


@routes.get("/openapi.json")
def openapi() -> Response:
    return json_response(current_app.extensions["openapi"])


@routes.get("/docs")
def swagger() -> Response:
    response = current_app.send_static_file("swagger/index.html")
    response.headers["Content-Security-Policy"] = _SWAGGER_POLICY
    return response


@routes.get("/docs/<name>")
def swagger_file(name: str) -> Response:
    return send_from_directory(_SWAGGER_FILES, name)
