"""The exact chance of one allocation, by the Storm model checker."""

import time
from pathlib import Path
from typing import Any

import stormpy

from .chain import Chain
from .model import Allocation, Model


def check(model: Model, allocation: Allocation, scratch: Path) -> dict[str, Any]:
    """Writing the chain, parsing it and building its states all count in the time."""
    started = time.perf_counter()
    file = scratch / "chain.prism"
    file.write_text(Chain(model, allocation).program(), encoding="ascii")
    program = stormpy.parse_prism_program(str(file))
    properties = stormpy.parse_properties('P=? [F "on_time"]', program)
    chain = stormpy.build_model(program, properties)
    result = stormpy.model_checking(chain, properties[0], only_initial_states=True)
    return {
        "status": "exact",
        "value": result.get_value(chain.initial_states[0]),
        "seconds": time.perf_counter() - started,
        "size": chain.nr_states,
    }
