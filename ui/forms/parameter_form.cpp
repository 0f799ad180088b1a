#include "ui/forms/parameter_form.h"

#include "core/method/typed_names.h"
#include "ui/forms/field_row.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QToolButton>

#include <cmath>

namespace stepscope::ui {

ParameterForm::ParameterForm(QWidget* parent)
    : QWidget(parent), layout_(new QVBoxLayout(this)),
      more_(toolButton("more", tr("More"), tr("Settings that are needed less often."), this)) {
    layout_->setContentsMargins(0, 0, 0, 0);
    layout_->setSpacing(4);
    more_->setCheckable(true);
    more_->setAutoRaise(true);
    more_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    more_->setIconSize({9, 9});
    more_->hide();
    connect(more_, &QToolButton::toggled, this, &ParameterForm::arrange);
}

std::vector<ParameterForm::Slot> ParameterForm::slotsOf(const Parameter& parameter) const {
    const Value* const value = values_.find(parameter.key);
    const auto part = [&parameter](const std::string& suffix, const std::string& label, ValueKind kind) {
        return Parameter{
            .key = parameter.key + "." + suffix, .label = label, .help = parameter.help, .kind = kind};
    };
    std::vector<Slot> list;
    if (parameter.kind == ValueKind::FormulaList) {
        const Texts formulas = values_.texts(parameter.key);
        for (std::size_t j = 0; j < std::max<std::size_t>(formulas.size(), 1); ++j)
            list.push_back({part(std::to_string(j), parameter.label + subscript(j), ValueKind::Formula),
                            parameter.key, static_cast<int>(j), "", j < formulas.size() ? formulas[j] : ""});
    } else if (parameter.kind == ValueKind::Names) {
        for (const auto& [name, number] : values_.valueOr(parameter.key, Names())) {
            Slot slot{part(name, name, ValueKind::Number), parameter.key, -1, name, number};
            // A slider's range changes only when the value leaves it, or it would shift during a drag.
            const auto before = std::ranges::find(slots_, slot.parameter.key,
                                                  [](const Slot& old) { return old.parameter.key; });
            slot.parameter.slider = before != slots_.end() && before->parameter.slider.contains(number)
                                        ? before->parameter.slider
                                        : rangeForName(number);
            list.push_back(std::move(slot));
        }
    } else {
        list.push_back(
            {parameter, parameter.key, -1, "", value != nullptr ? std::optional(*value) : std::nullopt});
    }
    return list;
}

FieldRow* ParameterForm::row(const std::string& id) const {
    const auto found = rows_.find(id);
    return found == rows_.end() ? nullptr : found->second;
}

FieldRow* ParameterForm::rowFor(const Slot& slot) {
    FieldRow*& row = rows_[slot.parameter.key];
    if (row != nullptr)
        return row;
    row = new FieldRow(slot.parameter, this);
    connect(row, &FieldRow::edited, this,
            [this, slot](const std::optional<Value>& value) { commit(slot, value); });
    connect(row, &FieldRow::finished, this, &ParameterForm::finished);
    connect(row, &FieldRow::browseRequested, this, &ParameterForm::browseRequested);
    return row;
}

void ParameterForm::commit(const Slot& slot, const std::optional<Value>& value) {
    if (slot.element >= 0 && value) {
        Texts formulas = values_.texts(slot.key);
        formulas.resize(std::max(formulas.size(), static_cast<std::size_t>(slot.element) + 1));
        formulas[static_cast<std::size_t>(slot.element)] = std::get<std::string>(*value);
        emit edited(slot.key, formulas);
    } else if (!slot.name.empty()) {
        const double* const number = value ? std::get_if<double>(&*value) : nullptr;
        // A table of names cannot hold anything else, so this one error is the form's own.
        const InputError error(slot.key, "must be a finite number");
        const bool valid = number != nullptr && std::isfinite(*number);
        rows_.at(slot.parameter.key)->showError(valid ? nullptr : &error);
        Names names = values_.valueOr(slot.key, Names());
        if (valid)
            names[slot.name] = *number;
        if (valid)
            emit edited(slot.key, names);
    } else {
        emit edited(slot.key, value);
    }
}

void ParameterForm::display(const Parameters& parameters, const Settings& values, const Settings& usual) {
    values_ = values;
    std::vector<Slot> fresh;
    for (const bool advanced : {false, true})
        for (const Parameter& parameter : parameters)
            if (parameter.advanced == advanced && !parameter.label.empty() && parameter.appliesTo(values))
                std::ranges::move(slotsOf(parameter), std::back_inserter(fresh));

    for (const Slot& old : std::exchange(slots_, std::move(fresh))) {
        const auto stays = [&old](const Slot& slot) {
            return slot.parameter.key == old.parameter.key && slot.parameter.kind == old.parameter.kind &&
                   slot.parameter.label == old.parameter.label;
        };
        if (std::ranges::any_of(slots_, stays))
            continue;
        // Deleted later, since this call may have come from a signal of that row.
        FieldRow* const row = rows_.extract(old.parameter.key).mapped();
        row->disconnect(this);
        row->hide();
        row->deleteLater();
        arranged_.clear();
    }
    for (const Slot& slot : slots_) {
        const Value* fallback = usual.find(slot.parameter.key);
        if (fallback == nullptr && slot.parameter.fallback)
            fallback = &*slot.parameter.fallback;
        rowFor(slot)->display(slot.parameter, slot.value ? &*slot.value : nullptr, fallback);
    }
    arrange();
}

void ParameterForm::attachBelow(const std::string& key, QWidget* widget) {
    widget->setParent(this);
    widget->hide();
    attached_[key] = widget;
}

void ParameterForm::arrange() {
    QList<QWidget*> wanted;
    for (std::size_t i = 0; i < slots_.size(); ++i) {
        const Slot& slot = slots_[i];
        if (slot.parameter.advanced && !wanted.contains(more_))
            wanted.append(more_);
        if (slot.parameter.advanced && !more_->isChecked())
            continue;
        wanted.append(rows_.at(slot.parameter.key));
        if (attached_.contains(slot.key) && (i + 1 == slots_.size() || slots_[i + 1].key != slot.key))
            wanted.append(attached_.at(slot.key));
    }
    more_->setArrowType(more_->isChecked() ? Qt::DownArrow : Qt::RightArrow);
    if (wanted == arranged_)
        return;
    arranged_ = wanted;
    while (const QLayoutItem* const item = layout_->takeAt(0))
        delete item;
    for (QWidget* const child : findChildren<QWidget*>(Qt::FindDirectChildrenOnly))
        if (!wanted.contains(child))
            child->hide();
    for (QWidget* const widget : wanted) {
        layout_->addWidget(widget);
        widget->show();
    }
    orderTabsByLayout(this);
}

bool ParameterForm::showError(const InputError* error) {
    bool shown = false;
    for (const Slot& slot : slots_) {
        const bool here = !shown && error != nullptr && error->field().key == slot.key &&
                          (error->element() < 0 || error->element() == slot.element);
        rows_.at(slot.parameter.key)->showError(here ? error : nullptr);
        if (here && slot.parameter.advanced && !more_->isChecked()) {
            more_->setChecked(true);
            openedForError_ = true;
        }
        shown = shown || here;
    }
    // Advanced rows that were opened to show an error close again once it is gone.
    if (!shown && std::exchange(openedForError_, false)) {
        const auto hasFocus = [this](const Slot& slot) {
            return slot.parameter.advanced &&
                   rows_.at(slot.parameter.key)->isAncestorOf(window()->focusWidget());
        };
        more_->setChecked(std::ranges::any_of(slots_, hasFocus));
    }
    return shown;
}

} // namespace stepscope::ui
