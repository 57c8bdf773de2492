"""The sources of evidence about a layer, which an `Ensemble` weighs against its tagger."""
