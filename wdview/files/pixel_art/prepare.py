"""What is done to a source before it is enlarged: a key colour, and true pixels."""

from __future__ import annotations

from dataclasses import dataclass

from wdview.core.catalog.settings import Settings
from wdview.core.lazy_numpy import np
from wdview.files.picture import Picture, as_colour, to_depth, with_alpha
from wdview.files.pixel_art.blocks import find_blocks


@dataclass(frozen=True)
class Preparation:
    """`key` is an 8-bit (R, G, B) that becomes clear. `true_pixels` undoes a blocky enlargement."""

    key: tuple[int, int, int] | None = None
    true_pixels: bool = False

    def __post_init__(self) -> None:
        if self.key is not None:
            if len(self.key) != 3 or not all(value in range(256) for value in self.key):
                raise ValueError(f"The key must be three numbers from 0 to 255, not {self.key}.")
            object.__setattr__(self, "key", tuple(int(value) for value in self.key))


def prepare(picture: Picture, preparation: Preparation) -> Picture:
    """Return the prepared picture, or `picture` itself if that changes nothing."""
    if preparation.key is not None:
        picture = _keyed(picture, preparation.key)
    return _true_pixels(picture) if preparation.true_pixels else picture


def with_square_pixels(settings: Settings, picture: Picture) -> Settings:
    """Raise the scale along the longer side of the picture's pixels, so that they end square."""
    (x, y), (width, height) = settings.scale, picture.pixel_ratio
    shorter = min(width, height)
    return settings.but(scale=(round(x * width / shorter, 9), round(y * height / shorter, 9)))


def _keyed(picture: Picture, key: tuple[int, int, int]) -> Picture:
    """Only alpha changes: the key colour stays under it, and keeps its palette number."""
    if picture.palette is not None and picture.indices is not None:
        palette = picture.palette.copy()
        palette[(palette[:, :3] == key).all(axis=1), 3] = 0
        if np.array_equal(palette, picture.palette):
            return picture
        return picture.but(palette=palette, frames=tuple(palette[i] for i in picture.indices))
    masks = []
    for frame in picture.frames:
        rgb = as_colour(to_depth(frame, np.dtype(np.uint8)))
        masks.append((rgb[..., 0] == key[0]) & (rgb[..., 1] == key[1]) & (rgb[..., 2] == key[2]))
    if not any(mask.any() for mask in masks):
        return picture
    frames = tuple(with_alpha(frame).copy() for frame in picture.frames)
    for frame, mask in zip(frames, masks, strict=True):
        frame[..., -1][mask] = 0
    return picture.but(frames=frames)


def _true_pixels(picture: Picture) -> Picture:
    blocks = find_blocks(picture)
    side, dpi, grid = blocks.side, picture.dpi, picture.grid
    if side == 1:
        return picture
    keeps_grid = grid and not (grid[0] % side or grid[1] % side or blocks.left or blocks.top)
    return picture.but(
        frames=tuple(blocks.reduce(frame) for frame in picture.frames),
        indices=picture.indices and tuple(blocks.reduce(plane) for plane in picture.indices),
        dpi=dpi and (dpi[0] / side, dpi[1] / side),
        grid=(grid[0] // side, grid[1] // side) if grid and keeps_grid else None,
    )
