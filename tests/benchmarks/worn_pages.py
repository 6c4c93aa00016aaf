"""A listing as a worn page, and as an OCR engine reads it. These are rendered pages, not real paper."""

import io
import os
import random
import subprocess

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

# Pixels to the em, blur, grain, and how much the ribbon fades from one character to the next.
WEAR = {"good": (30, 0.6, 6, 0.1), "worn": (24, 0.8, 12, 0.3), "poor": (20, 0.9, 16, 0.45)}


def font_file(family):
    return subprocess.check_output(["fc-match", "--format=%{file}", family], text=True)


def page_image(page, family, wear, seed):
    size, blur, grain, fading = WEAR[wear]
    generator, font = random.Random(seed), ImageFont.truetype(font_file(family), size)
    lines, pitch, leading = page.rstrip().split("\n"), font.getlength("0"), size * 1.4
    extent = int(pitch * max(map(len, lines))) + 4 * size, int(leading * len(lines)) + 4 * size
    image = Image.new("L", extent, 240)
    draw = ImageDraw.Draw(image)
    for row, line in enumerate(lines):
        for column, character in enumerate(line):
            if character != " ":
                place = 2 * size + column * pitch, 2 * size + row * leading + generator.gauss(0, fading * 1.5)
                draw.text(place, character, font=font, fill=int(20 + 200 * fading * generator.random()))
    image = image.rotate(generator.uniform(-0.4, 0.4), Image.BICUBIC, fillcolor=240)
    pixels = np.asarray(image.filter(ImageFilter.GaussianBlur(blur)), dtype=float)
    pixels += np.random.default_rng(generator.randrange(2**32)).normal(0, grain, pixels.shape)
    output = io.BytesIO()
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(output, "PNG", compress_level=1)
    return output.getvalue()


def recognised(png, engine):
    """`lines` and `blocks` are tesseract's page modes 6 and 3; the second may read a table by columns."""
    if engine == "extra":
        from mrca.paper.files import PaperFile
        from mrca.paper.pages import read_pages

        (page,) = read_pages([PaperFile("page", lambda: png)], lambda *_: None)
        return "".join(f"{line}\n" for line in page.lines)
    command = ["tesseract", "-", "-", "--psm", "6" if engine == "lines" else "3"]
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    return subprocess.run(
        command, input=png, capture_output=True, check=True, env=environment
    ).stdout.decode()
