"""The actions that lead to the goal: setting it, and taking the next step."""

from annotator.errors import UserError
from annotator.review.status import project_status
from annotator.review.status.project_status import NextStep
from annotator.ui.actions.commands import Commands
from annotator.ui.requests import ActionId
from annotator.ui.views.review.view import QUESTIONS, WORDS
from annotator.ui.widgets.dialogs import ask_text
from annotator.wording import tr


class GoalCommands(Commands):
    def set_goal(self) -> None:
        prompt = tr("How many words in 100 should be right in the finished corpus?")
        now = f"{100 * project_status.goal_of(self._project):g}"
        answer = ask_text(self._workspace, tr("Goal"), prompt, now)
        if answer is None:
            return
        try:
            percent = float(answer.strip(" %٪").replace(",", ".").replace("٫", "."))
        except ValueError:
            raise UserError(tr("“{0}” is not a number, such as 98.").format(answer)) from None
        project_status.set_goal(self._project, round(percent / 100, 6))

    def take_next_step(self) -> None:
        match self._session.status and self._session.status.next_step:
            case NextStep.IMPORT:
                self._session.request(ActionId.IMPORT_FILES)
            case NextStep.AUDIT:
                self._session.request(ActionId.START_AUDIT)
            case NextStep.EXPORT:
                self._session.request(ActionId.EXPORT_FINISHED)
            case NextStep.SEND_BACK:
                self._session.request(ActionId.SEND_BACK)
            case NextStep.WORDS:
                self._workspace.show_review()
                self._workspace.review.tabs.setCurrentIndex(WORDS)
            case _:
                self._workspace.show_review()
                self._workspace.review.tabs.setCurrentIndex(QUESTIONS)
