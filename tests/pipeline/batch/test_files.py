import pytest
from click.testing import CliRunner

import ocrfuse
from ocrfuse import formats
from ocrfuse.cli import main
from ocrfuse.model import Document, Unit
from tests.readings import page_of, set_line
from tests.schemas import assert_valid

TRUTH = [
    "La rivière déborda deux fois avant Noël,",
    "et le meunier nota dans son registre que",
    "l'eau montait jusqu'à la quatrième marche",
    "du grenier; puis il alla réveiller ses voisins.",
]
OTHER = ["The ferry left the northern bank at seven,", "carrying many passengers and a crate of books."] * 2


def write(folder, kind, mistake=("", ""), *, size=20, unit=Unit.PIXEL, texts=TRUTH, name="p1"):
    lines = [
        set_line(text.replace(*mistake), size, 1.5 * size * row, size) for row, text in enumerate(texts, 1)
    ]
    return formats.write(
        Document([page_of(lines, width=30 * size, height=10 * size, unit=unit)]), folder / name, kind
    )[0]


def fuse(*arguments):
    return CliRunner().invoke(main, ["fuse", *map(str, arguments), "--lang", "fr"])


@pytest.fixture
def sources(tmp_path):
    return [
        write(tmp_path / "a", "alto", ("meunier", "mcunier")),
        write(tmp_path / "b", "alto2", ("marche", "rnarche"), size=80, unit=Unit.INCH1200),
        write(tmp_path / "c", "hocr", ("voisins", "voi sins"), size=30),
        write(tmp_path / "d", "txt", ("Noël", "Noèl")),
    ]


def test_any_mix_of_formats_and_units_gives_the_text_with_the_first_ones_geometry(sources, tmp_path):
    report = ocrfuse.fuse(sources, lang="fr", output=tmp_path / "out")
    page = ocrfuse.read(tmp_path / "out" / report.pages[0].outputs[0]).pages[0]
    assert [line.text for line in page.lines] == TRUTH
    first = ocrfuse.read(sources[0]).pages[0]
    assert [word.box.left for word in page.words] == pytest.approx(
        [word.box.left for word in first.words], abs=2
    )


def test_the_result_is_valid_alto(sources, tmp_path, shared):
    assert fuse(*sources, "-o", tmp_path / "out", "--glyphs").exit_code == 0
    assert_valid(tmp_path / "out/p1.alto.xml", shared / "schemas/alto-4-4.xsd")


def test_plain_texts_alone(tmp_path):
    files = [
        write(tmp_path / name, "txt", mistake)
        for name, mistake in zip("abc", [("eau", "cau"), ("fois", "fols"), ("son", "sou")], strict=True)
    ]
    assert fuse(*files, "-o", tmp_path / "out", "--format", "txt,alto").exit_code == 0
    assert (tmp_path / "out/p1.txt").read_text().splitlines() == TRUTH


def test_folders_pair_by_name_and_a_missing_file_is_reported(sources, tmp_path):
    for name in "ab":
        write(tmp_path / name, "page", texts=OTHER, name="p2")
    result = fuse(*(tmp_path / name for name in "abc"), "-o", tmp_path / "out")
    assert result.exit_code == 6
    assert "no file for this page in c" in result.stderr
    assert ocrfuse.read(tmp_path / "out/p2.alto.xml").text.splitlines() == OTHER


def test_another_page_is_refused(sources, tmp_path):
    result = fuse(*sources[:2], write(tmp_path / "x", "alto", texts=OTHER), "-o", tmp_path / "out")
    assert result.exit_code == 4
    assert "x/p1.alto.xml" in result.stderr
    assert "not the same page" in result.stderr
    assert not (tmp_path / "out/p1.alto.xml").exists()


def test_an_empty_source_abstains(sources, tmp_path):
    (empty := tmp_path / "p1.txt").write_text("")
    assert fuse(empty, *sources[:3], "-o", tmp_path / "out").exit_code == 0
    assert ocrfuse.read(tmp_path / "out/p1.alto.xml").text.splitlines() == TRUTH


def test_an_input_is_never_overwritten(sources):
    before = sources[0].read_bytes()
    assert fuse(*sources, "-o", sources[0].parent).exit_code == 5
    assert sources[0].read_bytes() == before


INVENTED = "Le lendemain matin, tout le village se réunit devant l'église."


def fused(tmp_path, sources, transcript):
    (path := tmp_path / "model.md").write_text(transcript, encoding="utf-8")
    report = ocrfuse.fuse([*sources, path], lang="fr", output=tmp_path / "out", format="txt")
    assert report.exit_code == 0
    return " ".join((tmp_path / "out/p1.txt").read_text(encoding="utf-8").split()), report.pages[0]


@pytest.mark.parametrize("kind", ["alto", "txt"])
@pytest.mark.parametrize(
    "lines",
    [
        [*TRUTH[:2], INVENTED, *TRUTH[2:]],
        ["Here is the transcription:", *TRUTH],
        [*TRUTH, "[Un moulin au bord de l'eau]"],
        [*TRUTH, *[INVENTED] * 300],
        ["I'm sorry, I can't help with that."],
    ],
)
def test_what_one_transcript_adds_is_left_out_and_listed(tmp_path, kind, lines):
    text, page = fused(tmp_path, [write(tmp_path / name, kind) for name in "ab"], "\n".join(lines))
    assert text == " ".join(TRUTH)
    added = next(line for line in lines if line not in TRUTH)
    assert any(added in entry["text"] for entry in page.left_out)


def test_a_line_is_taken_from_one_transcript_where_the_others_leave_a_gap(tmp_path):
    lines = [set_line(text, 20, 30 * row) for row, text in enumerate(TRUTH) if row != 2]
    sources = [formats.write(Document([page_of(lines)]), tmp_path / n / "p1", "alto")[0] for n in "ab"]
    assert fused(tmp_path, sources, "\n".join(TRUTH))[0] == " ".join(TRUTH)


def alto_of(tmp_path, lines):
    return formats.write(Document([page_of(lines, width=2000, height=2000)]), tmp_path / "a/p1", "alto")


@pytest.mark.parametrize(
    "lines", [[*TRUTH[:3], INVENTED, TRUTH[3]], [*TRUTH, *["et le meunier nota"] * 300]], ids=["cell", "loop"]
)
def test_wide_margins_are_no_ground_for_a_cell_or_a_loop(tmp_path, lines):
    cells = [set_line(text, 20 + 1000 * (at % 2), 700 + 30 * (at // 2)) for at, text in enumerate(TRUTH)]
    rest = [set_line(f"{OTHER[0]} {row}", 20, 30 * row) for row in range(2, 22)]
    transcript = "\n".join([*(line.text for line in rest), *lines])
    text, page = fused(tmp_path, alto_of(tmp_path, rest + cells), transcript)
    assert text == " ".join(line.text for line in rest + cells) and page.left_out


def test_a_line_that_is_dropped_as_noise_is_listed(tmp_path):
    lines = [set_line(text, 20, 30 * row) for row, text in enumerate(["1889", *TRUTH])]
    for node in (*lines[0].words, *lines[0].words[0].glyphs):
        node.confidence = 0.2
    text, page = fused(tmp_path, alto_of(tmp_path, lines), "\n".join(TRUTH))
    assert text == " ".join(TRUTH)
    assert [(entry["reason"], entry["text"]) for entry in page.left_out] == [("noise", "1889")]


def test_an_unsure_line_that_a_transcript_skips_stays(tmp_path):
    lines = [set_line(text, 20, 30 * row) for row, text in enumerate(["1889", *TRUTH])]
    for node in (*lines[0].words, *lines[0].words[0].glyphs):
        node.confidence = 0.7
    assert fused(tmp_path, alto_of(tmp_path, lines), "\n".join(TRUTH))[0] == " ".join(["1889", *TRUTH])
