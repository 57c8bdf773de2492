"""The actions that choose a project's layers, and change one of them for a word."""

from functools import partial

from annotator.corpus.layers import UPOS, XPOS, Layer, caption
from annotator.errors import UserError
from annotator.project.edits import layering
from annotator.ui.actions.commands import Commands
from annotator.ui.dialogs.layers import LayersDialog
from annotator.ui.requests import Announce
from annotator.wording import tr


class LayerCommands(Commands):
    def choose_layers(self) -> None:
        project, session = self._project, self._session
        dialog = LayersDialog(self._workspace, project, session.hidden_layers)
        if not dialog.ask():
            return
        session.hide_layers(dialog.hidden)
        if not (new := [layer for layer in dialog.layers if layer not in project.layers]):
            return
        add = partial(layering.add_layers, project, new)
        if malformed := self._wait(tr("Reading the layer…"), add):
            text = tr("{0:,} values in your files were malformed, and are left undecided.")
            session.request(Announce(text.format(malformed)))

    def edit_second_tag(self) -> None:
        tagging = self._workspace.tagging
        usual = XPOS if self._project.tagset_layer == UPOS else UPOS
        self.edit((tagging and tagging.next_tag_layer()) or usual)

    def edit(self, layer: Layer) -> None:
        """Open the editor for one layer of the word in focus."""
        if layer not in self._project.stored_layers:
            text = tr("This project has no layer “{0}”. Add it under Edit → Layers.")
            raise UserError(text.format(caption(layer)))
        if self._place() and (tagging := self._workspace.tagging):
            tagging.edit_part(layer)
