"""Saved work: the `.bootlab` format, which docs/saving.md describes."""

from .analysis import SavedAnalysis
from .archive import MAX_SAVED_BYTES, check_fits, is_saved, open_analysis, pack
from .lesson import MAX_ASK, MAX_EXPLANATION, Question
from .manifest import MAX_SCENES, from_manifest, to_manifest
from .parts import SavedColumn, SavedData, SavedFile, SavedGuess, SavedSetting, Scene
from .values import MAX_NOTES, MAX_TITLE
