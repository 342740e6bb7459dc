"""For schemas and readers: field types, validation whose complaints name the place and the cure, and safe reading."""

from chipbench.errors import InputWarning, did_you_mean
from chipbench.io.documents import to_data, validate
from chipbench.io.files import read_bytes, read_text
from chipbench.io.schemas import LARGEST, Amount, Id, Number, Positive, Strict, Text, ragged_rows, refuse, repeated_ids

__all__ = [
    "LARGEST",
    "Amount",
    "Id",
    "InputWarning",
    "Number",
    "Positive",
    "Strict",
    "Text",
    "did_you_mean",
    "ragged_rows",
    "read_bytes",
    "read_text",
    "refuse",
    "repeated_ids",
    "to_data",
    "validate",
]
