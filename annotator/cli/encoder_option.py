"""`--pretrained`, for the commands that train models. None of them downloads."""

from argparse import BooleanOptionalAction
from dataclasses import replace
from typing import TYPE_CHECKING

from annotator.cli.arguments import Arguments, Command
from annotator.cli.console import warn
from annotator.errors import UserError
from taggers.data.settings import Settings
from taggers.encoders.pretrained import Pretrained
from taggers.registry import DEFAULT_TAGGER, TAGGERS

if TYPE_CHECKING:
    from annotator.project.project import Project


def declare(parser: Command) -> None:
    parser.add_argument(
        "--pretrained",
        action=BooleanOptionalAction,
        help="use the pretrained model (default: only for a project that has it on)",
    )


def refuse_other_taggers(tagger: str) -> None:
    served = [name for name, method in TAGGERS.items() if method.uses_vectors]
    if tagger not in served:
        raise UserError(f"The pretrained model serves {' and '.join(served)}, not {tagger}.")


def applied(
    arguments: Arguments,
    settings: Settings,
    project: "Project | None" = None,
    tagger: str = DEFAULT_TAGGER,
) -> Settings:
    """`settings` with the encoder, if the flag or else the project asks for it."""
    if arguments.pretrained:
        refuse_other_taggers(tagger)
        encoder = Pretrained(keeps=True)
        encoder.require()
        return replace(settings, encoder=encoder)
    if arguments.pretrained is None and project and TAGGERS[tagger].uses_vectors:
        from annotator.learning.training import recipe

        if recipe.lacks_pretrained(project):
            warn(
                "The project uses the pretrained model, which is not on this computer. "
                "Going on without it; “tagloom pretrained” downloads it."
            )
        return recipe.with_encoder(project, settings)
    return settings
