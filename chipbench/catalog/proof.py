"""The bound that a solution file may carry, for any problem.

It belongs to the file and not to the problem's solution, so a solver that submits one is refused for an unknown key.
"""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from chipbench.io.documents import validate

KEY = "proof"


class Proof(BaseModel):
    """A lower bound on the cost of every solution, as `chipbench solve --out` records it."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, strict=True)

    bound: float
    solver: str = Field(max_length=10_000)
    instance_hash: str = Field(max_length=200)


class _Envelope(BaseModel):
    proof: Proof | None = None


def has_room(solution: type[BaseModel]) -> bool:
    """False for a problem whose solutions use the key for something of their own."""
    return KEY not in solution.model_fields


def proof_entry(solution: type[BaseModel], bound: float | None, solver: str, instance_hash: str) -> dict[str, Any]:
    """What to add to the content of a solution file."""
    if bound is None or not has_room(solution):
        return {}
    return {KEY: Proof(bound=bound, solver=solver, instance_hash=instance_hash).model_dump()}


def take_proof(solution: type[BaseModel], data: dict[str, Any], origin: str) -> Proof | None:
    """Remove the proof from the content of a solution file."""
    return validate(_Envelope, {KEY: data.pop(KEY, None)}, origin).proof if has_room(solution) else None
