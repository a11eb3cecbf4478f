"""The analysis as a lab would script it with MNE and NumPy, to time eegpipe against.

    baseline.py RECORDING EVENT fft|morlet

It builds the whole tensor, finds the eigenvalues that LaRGE works on, and fits
two components by alternating least squares. It prints what it found as JSON.
"""

import json
import sys

import mne
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh, khatri_rao
from scipy.linalg.blas import zherk
from scipy.signal import ZoomFFT

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

RANK = 2
CORE = 12  # the size that each mode is compressed to before the fit
STEP_SECONDS = 0.012
MARGIN_SECONDS = 1.86  # five widths of the longest wavelet, in whole steps


def read_trains(path: str, event: str, margin_seconds: float) -> tuple[list[Real], float]:
    """Return the filtered trains with their margins, and the sampling rate."""
    raw = mne.io.read_raw_edf(path, preload=True).filter(3, 40)
    rate: float = raw.info["sfreq"]
    margin = round(margin_seconds * rate)
    marks = raw.annotations[raw.annotations.description == event]
    starts = np.floor(marks.onset * rate + 0.5).astype(int)
    length = int(marks.duration[0] * rate + 0.5)
    signals = np.pad(raw.get_data(), [(0, 0), (margin, margin)]) if margin else raw.get_data()
    return [signals[:, start:start + length + 2 * margin] for start in starts], rate


def fourier(path: str, event: str) -> Complex:
    trains, rate = read_trains(path, event, 0)
    transform = ZoomFFT(trains[0].shape[1], [3, 40], 281, fs=rate, endpoint=True)
    return np.stack([transform(train) for train in trains], axis=-1)


def wavelets(path: str, event: str) -> Complex:
    trains, rate = read_trains(path, event, MARGIN_SECONDS)
    step, margin = round(STEP_SECONDS * rate), round(MARGIN_SECONDS * rate)
    frequencies = 1 / np.linspace(0.333, 0.066, 268)
    inside = slice(margin, trains[0].shape[1] - margin, step)
    shape = (len(trains[0]), len(frequencies), len(trains[0][0, inside]), len(trains))
    x: Complex = np.empty(shape, complex)
    for n, train in enumerate(trains):
        x[..., n] = mne.time_frequency.tfr_array_morlet(
            train[np.newaxis], rate, frequencies, n_cycles=7, zero_mean=True, decim=inside)[0]
    return x


def unfold(x: Complex, mode: int) -> Complex:
    return x.swapaxes(0, mode).reshape(x.shape[mode], -1)


def eigenpairs(x: Complex, mode: int) -> tuple[Real, Complex]:
    """Return those of a mode's Gram matrix, largest first, without copying the whole tensor."""
    blocks = (unfold(channel, mode - 1) for channel in x) if mode else iter([unfold(x, 0)])
    values, vectors = eigh(sum(zherk(1, block.T, trans=2, lower=1) for block in blocks))
    return values[::-1], vectors[:, ::-1].conj()


def fitted_energy(core: Complex) -> float:
    """Return the energy of the CP model that alternating least squares converges to."""
    factors = [np.eye(size, RANK, dtype=complex) for size in core.shape]
    energy = 0.0
    for _ in range(500):
        before = energy
        for mode in range(core.ndim):
            design: Complex = np.ones((1, RANK), complex)
            for other in factors[:mode] + factors[mode + 1:]:
                design = khatri_rao(design, other)
            columns = np.moveaxis(core, mode, -1).reshape(len(design), -1)
            factors[mode] = np.linalg.lstsq(design, columns, rcond=None)[0].T
        energy = float(np.linalg.norm(design @ factors[-1].T)) ** 2
        if energy - before < 1e-9 * energy:
            break
    return energy


def main(path: str, event: str, kind: str) -> None:
    mne.set_log_level("ERROR")
    x = {"fft": fourier, "morlet": wavelets}[kind](path, event)
    modes = [eigenpairs(x, mode) for mode in range(x.ndim)]
    total = modes[0][0].sum()
    core = x
    for _, vectors in modes:
        core = (unfold(core, 0).T @ vectors[:, :CORE].conj()).reshape(*core.shape[1:], -1)
    print(json.dumps({
        "shape": x.shape,
        "global_eigenvalues": np.sum([np.log(values[:CORE] / total) for values, _ in modes], axis=0).tolist(),
        "relative_error": float(np.sqrt(1 - fitted_energy(core) / total)),
    }))


if __name__ == "__main__":
    main(*sys.argv[1:])
