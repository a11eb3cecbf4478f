"""Load one of eegpipe's results with NumPy, and list its components.

    python3 load_result.py results/sub-01/10Hz/fft
"""

import json
import sys
from pathlib import Path

import numpy as np


def main(folder: Path) -> None:
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    chosen = result["models"][0]
    factors = np.load(folder / chosen["directory"] / "factors.npz")

    # Each mode is a complex matrix with a column for each component.
    # A whitened analysis keeps its scalp patterns apart from its channel factor.
    patterns = factors["channel_pattern" if "channel_pattern" in factors else "channel"]
    for r, loading in enumerate(factors["loadings"]):
        hz = factors["frequency_hz"][np.abs(factors["frequency"][:, r]).argmax()]
        channel = factors["channel_labels"][np.abs(patterns[:, r]).argmax()]
        print(f"component {r + 1}: loading {loading:.3f}, {hz:.2f} Hz at {channel}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
