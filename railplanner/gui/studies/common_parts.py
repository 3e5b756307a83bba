"""The parts of the form that every study has."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from railplanner.editing.variants.clash import Axis
from railplanner.editing.variants.scenario_edits import names_on
from railplanner.gui.preferences import preferences
from railplanner.gui.solving.settings_form import MethodSettingsDialog
from railplanner.gui.studies.form_part import CheckList, FormPart
from railplanner.gui.studies.kinds import kind_titles
from railplanner.gui.widgets.buttons import push_button
from railplanner.gui.widgets.fields import DurationEdit, ValueComboBox, count_edit
from railplanner.gui.widgets.labels import plain_caption, plain_label
from railplanner.gui.widgets.layouts import NO_MARGINS, add_rows, form_layout
from railplanner.model.study import MAX_TIME_LIMIT, MethodChoice, Study
from railplanner.solvers.methods import METHODS
from railplanner.solvers.search import available_cores
from railplanner.studies.presets import ready_made, study_methods

_MOST_SEEDS = 1000
_SCHEDULER_KEY = "studies/scheduler"


class QuestionPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        titles = {kind: title for kind, (title, _) in kind_titles().items()}
        self.kind = ValueComboBox(titles, name=self.tr("Kind of study"))
        self._question = plain_label("", "muted", wrap=True)
        self.name = QLineEdit(placeholderText=self.tr("Title of the report"))
        self.name.setAccessibleName(self.name.placeholderText())
        add_rows(self.form, self.kind, self._question, self.name)
        self.on(self.kind.activated, self._with_kind)
        self.on(self.name.editingFinished, lambda: replace(self.study, name=self.name.text().strip()))

    def fill(self) -> None:
        self.kind.choose(self.study.kind)
        self._question.setText(kind_titles()[self.study.kind][1])
        self.name.setText(self.study.name)
        self.name.setCursorPosition(0)

    def _with_kind(self) -> Study:
        return self.study if self.kind.value == self.study.kind else ready_made(self.stored, self.kind.value)


class ScenariosPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self.variants = self.add_list(self.tr("Infrastructure variants"))
        self.concepts = self.add_list(self.tr("Service concepts"))
        self.on(self.variants.edited, lambda: replace(self.study, variants=self._picked(self.variants)))
        self.on(self.concepts.edited, lambda: replace(self.study, concepts=self._picked(self.concepts)))

    def fill(self) -> None:
        self._fill(self.variants, "variant", self.study.variants)
        self._fill(self.concepts, "concept", self.study.concepts)

    def _fill(self, field: CheckList, axis: Axis, picked: tuple[str, ...] | None) -> None:
        names = names_on(self.stored, axis)
        gone = {owner: self.tr("{0} (deleted)").format(owner) for owner in picked or () if owner not in names}
        field.show_choices(names | gone, names if picked is None else picked)

    def _picked(self, field: CheckList) -> tuple[str, ...] | None:
        """With all of them ticked, those made later join the study too."""
        return None if len(field.ticked) == field.count() else field.ticked


class MethodsPart(FormPart):
    def __init__(self) -> None:
        super().__init__()
        self.settings = push_button(self.tr("Method settings"))
        self.settings.setMenu(QMenu(self.settings))
        self.seeds = count_edit(1, _MOST_SEEDS, self.tr("How often each run is made, with other random choices"))
        self.time_limit = DurationEdit(minimum=1, maximum=MAX_TIME_LIMIT, step=5)
        self.form.addRow(self.tr("Time for each run"), self.time_limit)
        self.form.addRow(self.tr("Seeds"), self.seeds)
        self.methods = self.add_list(self.tr("Methods"))
        self.form.addRow(self.settings)
        self.on(self.methods.edited, self._with_methods)
        self.on(self.seeds.valueChanged, lambda: replace(self.study, seeds=tuple(range(self.seeds.value()))))
        self.on(self.time_limit.valueChanged, lambda: replace(self.study, time_limit=float(self.time_limit.value())))

    def fill(self) -> None:
        chosen = [choice.name for choice in self.study.methods]
        offered = (*(method.name for method in study_methods()), *chosen)
        names = {name: METHODS[name].title if name in METHODS else name for name in offered}
        self.methods.show_choices(names, chosen)
        self.seeds.setValue(len(self.study.seeds))
        self.time_limit.setValue(round(self.study.time_limit))
        menu = self.settings.menu()
        menu.clear()
        for place, choice in enumerate(self.study.methods):
            if choice.name in METHODS and METHODS[choice.name].settings:
                text = self.tr("{0} (changed)…") if choice.settings else "{0}…"
                menu.addAction(plain_caption(text.format(names[choice.name])), partial(self.ask_for_settings, place))
        self.settings.setEnabled(not menu.isEmpty())

    def ask_for_settings(self, place: int) -> MethodSettingsDialog:
        choice = self.study.methods[place]
        dialog = MethodSettingsDialog(METHODS[choice.name], choice.settings, self)

        def changed() -> Study:
            edited = replace(choice, settings=dialog.form.changed_values())
            return replace(self.study, methods=tuple(edited if each is choice else each for each in self.study.methods))

        self.on(dialog.accepted, changed)
        dialog.open()
        return dialog

    def _with_methods(self) -> Study:
        methods = []
        for name in self.methods.ticked:
            methods += [choice for choice in self.study.methods if choice.name == name] or [MethodChoice(name=name)]
        return replace(self.study, methods=tuple(methods))


class MachinesPart(QWidget):
    """Belongs to this computer and not to the project, so that no project file can send work anywhere."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.place = ValueComboBox({False: self.tr("This computer"), True: self.tr("A Dask scheduler")})
        self.address = QLineEdit(str(preferences().value(_SCHEDULER_KEY, "")), placeholderText="tcp://HOST:8786")
        self.workers = count_edit(1, available_cores(), self.tr("Each run takes one processor core"))
        self.workers.setValue(available_cores())
        self.form = form_layout(margins=NO_MARGINS, into=self)
        self.form.addRow(self.tr("Run on"), self.place)
        self.form.addRow(self.tr("Runs at once"), self.workers)
        self.form.addRow(self.tr("Address"), self.address)
        self.address.editingFinished.connect(lambda: preferences().setValue(_SCHEDULER_KEY, self.address.text()))
        self.place.currentIndexChanged.connect(self._follow_choice)
        self.workers.valueChanged.connect(self._follow_choice)
        self._follow_choice()

    @property
    def scheduler(self) -> str | None:
        return self.address.text() if self.place.value else None

    def _follow_choice(self) -> None:
        self.form.setRowVisible(self.workers, self.scheduler is None)
        self.form.setRowVisible(self.address, self.scheduler is not None)
        self.changed.emit()
