"""`make model` in miniature, and what its parts must get right."""

# ruff: noqa: E402

import random
import zipfile
from pathlib import Path

import cv2
import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="training needs the kraken extra")

from corpora.generator.alphabet import can_spell, spelled
from corpora.generator.editions import LANGUAGE_SHARES, random_edition
from corpora.generator.faces import FAMILIES, faces
from corpora.generator.lines import random_line
from corpora.generator.pages import write_random_pages
from corpora.train import print_model
from corpora.train.print_batches import LineSource, PrintBatch
from corpora.train.print_network import CLASSES, HEIGHT, WIDTHS, PrintNetwork, export, start_from
from corpora.train.real_lines import merged_letters, real_lines
from ocrfuse import read, run
from ocrfuse.engines.crnn import Crnn, CrnnOptions
from ocrfuse.engines.kraken import load_recogniser
from ocrfuse.engines.weights import PRINT_MODEL


@pytest.fixture
def corpus(tmp_path, monkeypatch):
    """A WebP page to train on, one that is set aside, and a zipped book."""
    try:
        for family in FAMILIES:
            faces(family)
    except SystemExit as missing:
        pytest.skip(str(missing))
    for language in set(LANGUAGE_SHARES) - {"en", "ru"}:  # each word list takes time to load
        monkeypatch.delitem(LANGUAGE_SHARES, language)
    folder = tmp_path / "corpus"
    pages = folder / "train/en-books"
    write_random_pages(pages, 2, "en", seed=3)
    for page in pages.glob("*.png"):
        cv2.imwrite(str(page.with_suffix(".webp")), cv2.imread(str(page)))
        page.unlink()
        next(pages.glob(f"{page.stem}.gt*")).rename(pages / f"{page.stem}.gt.xml")
    (folder / "pages.tsv").write_text("train/en-books\ten-0001\tbook\ntrain/en-books\ten-0002\tDracula\n")
    (folder / "lines").mkdir()
    rng = random.Random(0)
    image, text = random_line(rng, random_edition(rng, "ru"), 30)
    with zipfile.ZipFile(folder / "lines/ru.zip", "w") as archive:
        archive.writestr("zipped/1.png", cv2.imencode(".png", image)[1].tobytes())
        archive.writestr("zipped/1.gt.txt", text)
    return folder


def test_it_trains_from_start_to_end_and_the_engine_reads_with_the_result(
    corpus, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(print_model, "LINES_A_ROUND", 20)
    work = tmp_path / "work"
    arguments = [str(corpus), str(work), "--start", str(PRINT_MODEL), "--steps", "2"]
    print_model.main(arguments)
    first = capsys.readouterr().out
    assert "2 of 2 steps" in first and "en-books: CER set aside" in first
    assert float(first.rpartition(" ")[2].strip("%\n")) < 10
    print_model.main(arguments)
    assert "loss" not in capsys.readouterr().out, "a finished run is not trained again"

    lines = real_lines(corpus, work / "lines")
    assert {line.document for line in lines} == {"book", "Dracula", "zipped"}
    aside = {line.text for line in lines if line.is_set_aside}
    shown = {text for (_, text), _ in LineSource(lines).draw(random.Random(0), 60)}
    assert shown & {line.text for line in lines} and not shown & aside

    engine = Crnn(CrnnOptions(model=work / "print.safetensors"), ["en"])
    engine.load()
    assert set("ệřἄѣ€") <= engine.alphabet()
    sample = Path(__file__).parents[2] / "corpora/samples/en/page.jpg"

    run(sample, output=tmp_path / "out", engines="crnn", set={"crnn": {"model": work / "print.safetensors"}})
    truth = sample.with_suffix(".gt.txt").read_text().split()
    assert len(set(truth) & set(read(tmp_path / "out/page.alto.xml").text.split())) > 0.7 * len(set(truth))


def test_no_face_draws_a_cyrillic_letter_for_an_accented_one(corpus):
    both = faces("didone", "éй") + faces("modern", "éй")
    assert both and not any(np.array_equal(face.glyph("é").ink, face.glyph("й").ink) for face in both)


def test_a_widened_network_starts_by_reading_as_the_narrow_one_did(tmp_path):
    torch.manual_seed(0)
    images, network = torch.rand(2, 1, HEIGHT, 96), PrintNetwork([width + 8 for width in WIDTHS])
    start_from(network, PRINT_MODEL, images)
    export(network, tmp_path / "wide.safetensors", PRINT_MODEL)
    narrow, wide = load_recogniser(PRINT_MODEL), load_recogniser(tmp_path / "wide.safetensors")
    with torch.no_grad():
        before, after = (model.nn(images)[0][:, [0, *model.codec.c2l["e"]]] for model in (narrow, wide))
    np.testing.assert_allclose(after, before, atol=0.1)


def test_a_model_that_was_trained_further_keeps_a_share_of_its_start(tmp_path):
    network = PrintNetwork()
    torch.nn.init.zeros_(network.output.bias)
    export(network, tmp_path / "mixed.safetensors", PRINT_MODEL)
    start, mixed = (
        list(load_recogniser(path).parameters())[-1].detach()
        for path in (PRINT_MODEL, tmp_path / "mixed.safetensors")
    )
    np.testing.assert_allclose(mixed, 0.3 * start, atol=0.005)


@pytest.mark.parametrize(("merged", "is_right"), [((), False), (("ſs",), True)])
def test_a_long_s_is_no_error_where_the_transcriber_wrote_s_for_both(merged, is_right):
    logits = torch.zeros(1, len(CLASSES) + 1, 1)
    logits[0, CLASSES["ſ"]] = 20
    loss = PrintBatch(torch.zeros(0), ["s"], [merged]).loss(logits)
    assert (float(loss) < 0.01) == is_right


def test_a_normalised_transcription_is_told_from_a_faithful_one():
    assert merged_letters("vne choſe eſt auſſi vraye") == ()
    assert {"ſs", "vu"} <= set(merged_letters("une chose est aussi vraye"))
    assert "vu" in merged_letters("une choſe eſt auſſi uraye")


def test_text_is_spelt_with_marks_of_their_own_and_one_form_of_each_letter():
    assert spelled("1ᵉʳ ệ uͤ ϑ m² ſ’") == "1er e\u0323\u0302 u\u0308 θ m² ſ'"
    assert not can_spell("\uf161")
