"""What is done to a source before it is enlarged: true pixels, a key colour, a sheet's row."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wdview.core.catalog.settings import Settings
from wdview.core.lazy_numpy import np
from wdview.core.sheets import Sheet
from wdview.files.picture import Picture, as_colour, to_depth, with_alpha
from wdview.files.pixel_art.animations import SheetRow, row_as_animation
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.true_pixels import enlargement_on, find_enlargement, recover


@dataclass(frozen=True)
class Preparation:
    """The steps that turn a file's picture into the source.

    Attributes
    ----------
    key
        An 8-bit (R, G, B) that becomes clear.
    true_pixels
        Whether an earlier enlargement is undone.
    true_grid
        Where the true pixels lie, if that was set by hand. Otherwise they are looked for.
    row
        The row of a sheet that becomes an animation. Its cells are counted in true pixels.
    """

    key: tuple[int, int, int] | None = None
    true_pixels: bool = False
    true_grid: TrueGrid | None = None
    row: SheetRow | None = None

    def __post_init__(self) -> None:
        if self.key is not None:
            if len(self.key) != 3 or not all(value in range(256) for value in self.key):
                raise ValueError(f"The key must be three numbers from 0 to 255, not {self.key}.")
            object.__setattr__(self, "key", tuple(int(value) for value in self.key))

    @property
    def words(self) -> list[str]:
        """A few words for each step that is taken."""
        steps = {"key colour": self.key, "true pixels": self.true_pixels}
        row = [f"row {self.row.number}"] if self.row else []
        return [name for name, taken in steps.items() if taken] + row

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. The stored formats hold these, so keys are only ever added."""
        plain: dict[str, Any] = {"key": self.key, "true_pixels": self.true_pixels}
        if self.true_grid is not None:
            plain["true_grid"] = dict(vars(self.true_grid))
        if self.row is not None:
            plain["row"] = vars(self.row) | {"sheet": self.row.sheet.to_dict()}
        return plain

    @staticmethod
    def from_dict(stored: Mapping[str, Any]) -> Preparation:
        """Read `to_dict`, passing over other keys. Raises `ValueError`."""
        try:
            grid, row = stored.get("true_grid"), stored.get("row")
            return Preparation(
                stored.get("key"),
                bool(stored.get("true_pixels")),
                TrueGrid(grid["factor"], grid["offset"]) if grid else None,
                SheetRow(Sheet(**row["sheet"]), row["number"], row["duration"]) if row else None,
            )
        except (TypeError, KeyError) as error:
            raise ValueError("The pixel-art settings are damaged.") from error


def prepare(picture: Picture, preparation: Preparation, *, strict: bool = False) -> Picture:
    """Return the prepared picture, or `picture` itself if that changes nothing.

    A row that the picture lacks, as after its file has changed, is passed over. With `strict`
    it raises `ValueError`.
    """
    if preparation.true_pixels:
        picture = _true_pixels(picture, preparation.true_grid)
    if preparation.key is not None:
        picture = _keyed(picture, preparation.key)
    if preparation.row is not None:
        try:
            picture = row_as_animation(picture, preparation.row)
        except ValueError:
            if strict:
                raise
    return picture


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


def _true_pixels(picture: Picture, grid: TrueGrid | None) -> Picture:
    enlargement = enlargement_on(picture, grid) if grid else find_enlargement(picture)
    return recover(picture, enlargement) if enlargement else picture
