"""The parts of /openapi.json that the routes' signatures cannot give."""

from typing import Any

ABOUT = "Checks the cross-laminated timber floors of IFC models and schedules. An error has its cause in `detail`."
_FILE = {"type": "string", "format": "binary"}


def _text(meaning: str) -> dict[str, str]:
    return {"type": "string", "description": meaning}


def _rules(meaning: str) -> dict[str, Any]:
    return {"type": "array", "items": {"type": "object"}, "description": meaning}


_FORM = {
    "files": {"type": "array", "items": _FILE, "description": "Models and schedules, which are one building."},
    "project": _FILE | {"description": "A project file."},
    "code": _text("ec5, nds, csa-o86 or as1720."),
    "annex": _text("at, de, se or uk; or upload a file of your own under this name."),
    "methods": _text("Vibration methods to show for comparison: a,b, hand or all."),
    "at": _text("When to start, by the server's clock: 22:00, or 2027-01-31T22:00."),
}
_STATEMENTS = {
    "type": "object",
    "description": "Any key of a project file, and these.",
    "properties": {
        "floors": _rules("Rules, as under [[floors]]."),
        "members": _rules("Rules, as under [[members]]."),
        "waivers": _rules("As under [[waivers]]."),
        "label": _text("What the edit does, for the history."),
        "undo": {"type": "integer", "description": "The number of an edit to take back."},
        "at": _FORM["at"],
    },
    "examples": [{"floors": [{"ids": ["F1"], "layup": "CLT 180 L5s"}], "label": "A thicker panel"}],
}
UPLOAD = {
    "requestBody": {
        "required": True,
        "content": {"multipart/form-data": {"schema": {"type": "object", "required": ["files"], "properties": _FORM}}},
    }
}
REVISION = {
    "requestBody": {
        "content": {
            "application/json": {"schema": _STATEMENTS},
            "application/toml": {"schema": _text("Further statements, as in a project file.")},
            "multipart/form-data": {
                "schema": {"type": "object", "properties": _FORM | {"label": _text("For the history.")}}
            },
        }
    }
}


def security(document: dict[str, Any]) -> dict[str, Any]:
    schemes = {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}}
    return {"components": document.get("components", {}) | schemes, "security": [{"token": []}]}
