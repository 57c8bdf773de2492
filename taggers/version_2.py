"""The two kinds of model that only files of version 2 have. Each is now read as an `Ensemble`."""

from taggers.experts.by_vector import OwnNetwork, Regression, Starter
from taggers.experts.related import OtherTagset, SameTagset
from taggers.model import ModelState
from taggers.storage.model_file import prefixed, unprefixed


def _guided(old: ModelState) -> ModelState:
    weights = [*([] if old["own"] else [0]), *old["says"].tolist()]
    new = {"name": old["name"], "tagger": old["own"], "experts": [], "vector_weighting": None}
    new["weighting"] = {"weights": weights, "ceiling": old["ceiling"], "floor": 0}
    for number, romanises in enumerate(old["romanises"]):
        crf, table = old[f"guide_{number}"], old[f"table_{number}"]
        new["experts"].append(SameTagset.kind if table is None else OtherTagset.kind)
        new |= prefixed(f"expert_{number}_", {"crf": crf, "romanises": romanises, "table": table})
    return new | {"scored_tags": None}


def _with_encoder(old: ModelState) -> ModelState:
    """Its tagger may be a guided one, which then stays an ensemble of its own."""
    *weights, floor, ceiling = old["mix"].tolist()
    experts = [Regression.kind, Starter.kind, *([OwnNetwork.kind] if weights[3] else [])]
    new = {"name": old["crf"].name, "tagger": old["crf"], "experts": experts, "weighting": None}
    weights = weights[: 1 + len(experts)]
    new["vector_weighting"] = {"weights": weights, "ceiling": ceiling, "floor": floor}
    new |= {"expert_0_weights": old["weights"], "expert_1_meanings": old["meanings"]}
    return old | new | prefixed("expert_2_", unprefixed("own_", old)) | {"scored_tags": None}


AS_ENSEMBLE = {"guided": _guided, "with encoder": _with_encoder}
"""By the kind's name, what turns its state into an ensemble's."""
