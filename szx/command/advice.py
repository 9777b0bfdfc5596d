"""Messages give advice for Python. This turns it into advice for the command."""

import re

_ADVICE = {
    r"scalable_props\.set_memory_limit\(n_bytes\)": "--memory GIB",
    r"Keep registers whole, or raise max_boxes": "Raise --max-boxes",
    r"\b(tolerance|seconds)=": r"--\1 ",
    r"\bmax_boxes=": "--max-boxes ",
    r"\bmax_boxes\b": "--max-boxes",
    r"\b(dialect|phases)='(\w+)'": r"--\1 \2",
    r"\bnoiseless=True": "--noiseless",
    r"\bquestion='outcomes'": "--outcomes",
    r"\bquestion='unitaries'": "--ignore-final-measurements",
    r"\b(Use subs(, or exact=True)?|(Fix|Give) [\w ]+ with subs(, or name the pieces)?)\.": (
        "Put values in place of the symbols in the file."
    ),
    r"List (it|them) with the graph's set_inputs (and|or) set_outputs": (
        r'List \1 under "inputs" \2 "outputs" in the file'
    ),
    r"Pick one with read_matrix\(path, name\)": "Save the one that is meant in a file of its own",
    r" Pass its Scalable: load\(path, theory=S\)\. Or install": " Install",
    r" Pass its Scalable: load\(path, theory=S\)\.": "",
}


def reworded(message: str) -> str:
    """The message, with an option of the command in place of each keyword or function.

    >>> reworded("To drop all noise, use noiseless=True.")
    'To drop all noise, use --noiseless.'
    """
    for pattern, advice in _ADVICE.items():
        message = re.sub(pattern, advice, message)
    return message
