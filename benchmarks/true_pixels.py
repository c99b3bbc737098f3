"""How well true pixels are recovered: ``python benchmarks/true_pixels.py IMAGES [tuning]``.

IMAGES holds the folders pixel-art, sheets and kodak. Every fourth file of sheets is enlarged by
Pillow in each way below. Then all sheets and half of the photos must be left alone, also as JPEG.
With `tuning`, pixel-art and the other photos are used, on which most rules were tuned.
"""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from wdview.files.picture import Picture
from wdview.files.pixel_art.blocks import visible
from wdview.files.pixel_art.true_pixels import find_enlargement, recover

Filter = Image.Resampling


def resized(image, factor, filter=Filter.NEAREST):
    return image.resize((round(image.width * factor), round(image.height * factor)), filter)


def as_jpeg(image, quality):
    image.save(file := io.BytesIO(), "JPEG", quality=quality)
    return Image.open(file)


def with_strays(image, share):
    pixels, random = np.array(image), np.random.default_rng(0)
    hit = random.random(pixels.shape[:2]) < share
    pixels[hit, :3], pixels[hit, 3:] = random.integers(0, 256, (hit.sum(), 3)), 255
    return Image.fromarray(pixels)


def cropped(image):
    return image.crop((1, 2, image.width - 1, image.height))


def flattened(image):
    return Image.alpha_composite(Image.new("RGBA", image.size, "#6888b0"), image).convert("RGB")


DAMAGE = {
    "Nearest 1.5×": lambda art: resized(art, 1.5),
    "Nearest 2.5×": lambda art: resized(art, 2.5),
    "Nearest 3.7×": lambda art: resized(art, 3.7),
    "Nearest 5.3×, cropped": lambda art: cropped(resized(art, 5.3)),
    "Nearest 2×, 0.2 % strays": lambda art: with_strays(resized(art, 2), 0.002),
    "Nearest 4×, 1 % strays": lambda art: with_strays(resized(art, 4), 0.01),
    "Bilinear 2×": lambda art: resized(art, 2, Filter.BILINEAR),
    "Bilinear 3×": lambda art: resized(art, 3, Filter.BILINEAR),
    "Bilinear 4.4×": lambda art: resized(art, 4.4, Filter.BILINEAR),
    "Bilinear 6×, cropped": lambda art: cropped(resized(art, 6, Filter.BILINEAR)),
    "Bicubic 4×": lambda art: resized(art, 4, Filter.BICUBIC),
    "Nearest 2×, JPEG 90": lambda art: as_jpeg(resized(art, 2), 90),
    "Nearest 3×, JPEG 90": lambda art: as_jpeg(resized(art, 3), 90),
    "Nearest 4×, JPEG 75": lambda art: as_jpeg(resized(art, 4), 75),
    "Nearest 6.5×, JPEG 75": lambda art: as_jpeg(resized(art, 6.5), 75),
    "Bilinear 4×, JPEG 90": lambda art: as_jpeg(resized(art, 4, Filter.BILINEAR), 90),
}


def true_pixels(image):
    picture = Picture((np.array(image),))
    found = find_enlargement(picture)
    return found and recover(picture, found).frames[0]


def main(images, tuning):
    paths = sorted(images.glob("pixel-art/*.[pg]*" if tuning else "sheets/*.png"))
    arts = {path.name: Image.open(path).convert("RGBA") for path in paths}
    print("| enlarged by | right size | exact | mean error | missed |\n|---|---|---|---|---|")
    for name, damage in DAMAGE.items():
        errors, missed = [], []
        for file, whole in list(arts.items())[slice(None) if tuning else slice(3, None, 4)]:
            art = whole.crop((0, 0, min(whole.width, 200), min(whole.height, 160)))
            art = flattened(art) if "JPEG" in name else art
            found, wanted = true_pixels(damage(art)), visible(np.array(art))
            if found is None or found.shape != wanted.shape:
                missed.append(file if found is None else f"{file} (wrong size)")
            else:
                errors.append(np.abs(visible(found) - wanted.astype(float)).mean())
        right, mean = f"{len(errors)} of {len(errors) + len(missed)}", np.mean(errors or [np.nan])
        print(f"| {name} | {right} | {errors.count(0)} | {mean:.2f} | {', '.join(missed)} |")
    photos = sorted(images.glob("kodak/*.png"))[not tuning :: 2]
    plain = arts | {path.name: Image.open(path).convert("RGB") for path in photos}
    for name, image in list(plain.items()):
        for quality in 30, 85:
            plain[f"{name} as JPEG {quality}"] = as_jpeg(flattened(image.convert("RGBA")), quality)
    changed = [name for name, image in plain.items() if true_pixels(image) is not None]
    print(f"\nLeft alone: {len(plain) - len(changed)} of {len(plain)}. Changed: {changed}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "tuning" in sys.argv[2:])
