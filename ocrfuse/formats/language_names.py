"""PAGE and ABBYY name languages in English; the model uses BCP 47 tags."""

_NAMES = {
    "ar": "Arabic", "bg": "Bulgarian", "br": "Breton", "ca": "Catalan", "cs": "Czech", "cy": "Welsh",
    "da": "Danish", "de": "German", "el": "Greek", "en": "English", "es": "Spanish", "et": "Estonian",
    "eu": "Basque", "fa": "Persian", "fi": "Finnish", "fr": "French", "ga": "Irish", "he": "Hebrew",
    "hi": "Hindi", "hr": "Croatian", "hu": "Hungarian", "is": "Icelandic", "it": "Italian", "ja": "Japanese",
    "ko": "Korean", "la": "Latin", "lb": "Luxembourgish", "lt": "Lithuanian", "lv": "Latvian", "nl": "Dutch",
    "no": "Norwegian", "oc": "Occitan", "pl": "Polish", "pt": "Portuguese", "ro": "Romanian", "ru": "Russian",
    "sk": "Slovak", "sl": "Slovene", "sr": "Serbian", "sv": "Swedish", "tr": "Turkish", "uk": "Ukrainian",
    "yi": "Yiddish", "zh": "Chinese",
}  # fmt: skip


def language_tag(name: str | None) -> str | None:
    """ABBYY qualifies its names: `OldFrench`, `EnglishUnitedStates`."""
    plain = (name or "").removeprefix("Old")
    return next((tag for tag, known in _NAMES.items() if plain.startswith(known)), None)


def language_name(tag: str | None) -> str | None:
    return _NAMES.get((tag or "").partition("-")[0].lower())
