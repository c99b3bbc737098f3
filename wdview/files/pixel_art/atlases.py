"""JSON atlases, as Aseprite and TexturePacker write them: reading, scaling and making one."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from wdview.core.geometry import Axis, Rect, Size
from wdview.core.lazy_numpy import np
from wdview.core.sheets import Sheet, scaled_box, scaled_edge
from wdview.files.errors import Refusal, printable
from wdview.files.limits import MAX_FRAMES, MAX_SIDE
from wdview.files.picture import DEFAULT_DURATION, Picture, Tag

Json = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Atlas:
    """`data` is the file's whole content, which has been checked against a picture of `size`."""

    path: Path
    data: Json
    size: Size
    sheet: Sheet


def is_atlas(data: Json) -> bool:
    return isinstance(_page(data).get("frames"), dict | list)


def image_of(data: Json) -> str | None:
    """The name of the picture that an atlas says it describes."""
    image = _header(data).get("image")
    return PureWindowsPath(image).name if isinstance(image, str) and image else None


def read_atlas(path: Path, data: Json, size: Size) -> Atlas:
    """Raises `Refusal`."""
    if isinstance(pages := data.get("textures"), list) and len(pages) > 1:
        raise Refusal("it describes several pictures; export one atlas for each")
    if "size" in _header(data):
        stated = _numbers(_header(data)["size"], "wh", "its size")
        if stated != size:
            raise Refusal("it is for a picture of {}×{}, and this is {}×{}".format(*stated, *size))
    frames = _frames(data)
    if len(frames) > MAX_FRAMES:
        raise Refusal(f"it has {len(frames):,} frames, and the limit is {MAX_FRAMES:,}")
    boxes = []
    for name, frame in frames:
        boxes.append(_box(name, frame))
        if not Rect.of_size(size).covers(boxes[-1]):
            raise Refusal(f"its frame “{name}” does not lie within the picture")
    if not (boxes := _apart([box for box in dict.fromkeys(boxes) if not box.empty])):
        raise Refusal("it lists no frames")
    return Atlas(path, data, size, Sheet.of_boxes(boxes))


def scaled_atlas(atlas: Atlas, x: Axis, y: Axis, image: str) -> bytes:
    """The atlas of the enlarged picture `image`. All that is not a length stays as it was."""
    data = copy.deepcopy(atlas.data)
    for name, frame in _frames(data):
        box, turned = scaled_box(_box(name, frame), x, y), frame.get("rotated") is True
        if turned and abs(x.scale - y.scale) * max(atlas.size) > 2 * max(x.scale, y.scale):
            raise ValueError("Its atlas has rotated frames, so both axes need the same scale.")
        before = {side: frame["frame"][side] for side in "wh"}
        after = dict(zip("wh", box.size[::-1] if turned else box.size, strict=True))
        frame["frame"].update(x=box.left, y=box.top, **after)
        for part in "spriteSourceSize", "sourceSize", "scale9Borders":
            old = copy.copy(frame.get(part))
            _scale_lengths(frame.get(part), x, y)
            for side in "wh":  # at a scale that is not whole, these must round as the frame did
                if isinstance(old, dict) and old.get(side) == before[side]:
                    frame[part][side] = after[side]
        _scale_lengths(frame.get("borders"), x, y)
        for point in (*_list(frame.get("vertices")), *_list(frame.get("verticesUV"))):
            if len(_list(point)) == 2 and all(map(_is_length, point)):
                point[:] = _scaled(point[0], x), _scaled(point[1], y)
    header = _header(data)
    header.update(image=image, size={"w": x.result, "h": y.result})
    for piece in _list(header.get("slices")):
        for key in _list(piece.get("keys")) if isinstance(piece, dict) else ():
            for part in ("bounds", "center", "pivot") if isinstance(key, dict) else ():
                _scale_lengths(key.get(part), x, y)
    # TexturePacker states the scale of each variant. Aseprite writes 1 whatever it exports.
    if "aseprite" not in str(header.get("app")).lower() and "scale" in header:
        header["scale"] = _times(header["scale"], x.scale)
    return _encoded(data)


def atlas_of_sheet(animation: Picture, boxes: Sequence[Rect], size: Size, image: str) -> bytes:
    """Aseprite's array form for an animation that was laid out, with its times and tags."""
    durations = animation.durations or (0,) * len(boxes)
    frames = [
        {
            "filename": f"{Path(image).stem} {number}",
            "frame": {"x": box.left, "y": box.top, "w": box.width, "h": box.height},
            "rotated": False,
            "trimmed": False,
            "spriteSourceSize": {"x": 0, "y": 0, "w": box.width, "h": box.height},
            "sourceSize": {"w": box.width, "h": box.height},
            "duration": duration or DEFAULT_DURATION,
        }
        for number, (box, duration) in enumerate(zip(boxes, durations, strict=True))
    ]
    header = {
        "app": "wdview",
        "image": image,
        "size": {"w": size[0], "h": size[1]},
        "scale": "1",
        "frameTags": [describe_tag(tag) for tag in animation.tags],
    }
    return _encoded({"frames": frames, "meta": header})


def describe_tag(tag: Tag) -> Json:
    """A tag in Aseprite's terms, with frames counted from 0."""
    first, last = min(tag.frames), max(tag.frames)
    directions = ("forward", "reverse"), ("pingpong", "pingpong_reverse")
    direction = directions[len(tag.frames) > last - first + 1][tag.frames[0] != first]
    return {"name": tag.name, "from": first, "to": last, "direction": direction}


def _page(data: Json) -> Json:
    """TexturePacker's form for Phaser keeps the frames one level down."""
    pages = _list(data.get("textures"))
    return pages[0] if pages and isinstance(pages[0], dict) else data


def _header(data: Json) -> Json:
    """The part that names the picture and its size."""
    if _page(data) is not data:
        return _page(data)
    header = data.get("meta")
    return header if isinstance(header, dict) else {}


def _frames(data: Json) -> list[tuple[str, Any]]:
    frames = _page(data)["frames"]
    if isinstance(frames, dict):
        return [(printable(name[:40]), frame) for name, frame in frames.items()]
    return [(str(number), frame) for number, frame in enumerate(frames)]


def _box(name: str, frame: Any) -> Rect:
    place = frame.get("frame") if isinstance(frame, dict) else None
    left, top, width, height = _numbers(place, "xywh", f"its frame “{name}”")
    if frame.get("rotated") is True:  # the size is given as it was before the quarter turn
        width, height = height, width
    return Rect(left, top, left + width, top + height)


def _numbers(holder: Any, keys: str, what: str) -> tuple[int, ...]:
    values: list[Any] = [holder.get(key) if isinstance(holder, dict) else None for key in keys]
    if not all(_is_length(value) and value >= 0 and value == int(value) for value in values):
        raise Refusal(f"{what} needs whole numbers for {', '.join(keys[:-1])} and {keys[-1]}")
    return tuple(map(int, values))


def _apart(boxes: list[Rect]) -> list[Rect]:
    """Join frames that overlap, since a pixel can be enlarged in only one of them."""
    kept, count = np.empty((4, len(boxes)), np.int32), 0
    for box in boxes:
        while True:
            left, top, right, bottom = kept[:, :count]
            hit = (left < box.right) & (right > box.left) & (top < box.bottom) & (bottom > box.top)
            if not hit.any():
                break
            joined = np.column_stack([kept[:, :count][:, hit], box])
            box = Rect(*joined[:2].min(axis=1).tolist(), *joined[2:].max(axis=1).tolist())
            others = kept[:, :count][:, ~hit]
            count = others.shape[1]
            kept[:, :count] = others
        kept[:, count] = box
        count += 1
    return [Rect(*edges) for edges in kept[:, :count].T.tolist()]


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _is_length(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MAX_SIDE


def _scaled(length: float, axis: Axis) -> float:
    return scaled_edge(axis, length) if isinstance(length, int) else length * axis.scale


def _scale_lengths(holder: Any, x: Axis, y: Axis) -> None:
    for axis, keys in (x, ("x", "w", "left", "right")), (y, ("y", "h", "top", "bottom")):
        for key in keys:
            if isinstance(holder, dict) and _is_length(holder.get(key)):
                holder[key] = _scaled(holder[key], axis)


def _times(stated: Any, scale: float) -> Any:
    """Multiply a number that may be written as text, and write it the same way."""
    try:
        product = float(stated) * scale
    except (TypeError, ValueError, OverflowError):
        return stated
    if not math.isfinite(product):
        return stated
    return f"{product:g}" if isinstance(stated, str) else json.loads(f"{product:g}")


def _encoded(data: Json) -> bytes:
    return json.dumps(data, indent=1).encode() + b"\n"
