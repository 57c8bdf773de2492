"""Whole analyses: a value in each layer, such as a part of speech, features and a lemma."""

from taggers.layers.analyser import Analyser
from taggers.layers.analyses import Analyses
from taggers.layers.examples import LayeredExamples

__all__ = ["Analyser", "Analyses", "LayeredExamples"]
