"""Gives one picture the colours of another, by optimal transport between their palettes.

    python examples/colour_transfer.py colours.png

It needs Pillow to write the file.
"""

import sys

import metric_matching as mm
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[np.uint8]


def landscape(sky: list[int], horizon: list[int], land: list[int], seed: int) -> Picture:
    """Three ranges of hills under a sky that fades to the horizon."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[0:1:160j, 0:1:240j]
    picture = np.array(sky) + y[..., None] * 1.5 * (np.array(horizon) - sky)
    for depth in range(3):
        ridge = 0.5 + 0.14 * depth + 0.06 * np.sin(random.uniform(5, 11) * x + random.uniform(0, 6))
        picture[y > ridge] = (np.array(land) * (1.3 - 0.3 * depth - (y - ridge)[..., None]))[y > ridge]
    grainy: Picture = np.clip(picture + random.normal(0, 2, picture.shape), 0, 255).astype(np.uint8)
    return grainy


def recoloured(picture: Picture, model: Picture) -> Picture:
    colours, of_pixels, counts = np.unique(
        picture.reshape(-1, 3), axis=0, return_inverse=True, return_counts=True
    )
    palette, shares = np.unique(model.reshape(-1, 3), axis=0, return_counts=True)
    found = mm.transport(colours, palette, mass=(counts, shares), normalize=True, power=2)
    assert found.destinations is not None
    return found.destinations.round().astype(np.uint8)[of_pixels.ravel()].reshape(picture.shape)


if __name__ == "__main__":
    from PIL import Image

    day = landscape([70, 130, 220], [210, 230, 245], [80, 160, 70], seed=1)
    dusk = landscape([60, 30, 110], [250, 140, 50], [90, 45, 70], seed=2)
    Image.fromarray(np.hstack([day, dusk, recoloured(day, dusk)])).save(sys.argv[1])
