#pragma once

#include "ui/plots/card_html.h"

#include <QTextBrowser>

namespace stepscope::ui {

/// Typesets a method card. A click on an answer opens its evidence, which links to the view that shows it.
class MethodCardView : public QTextBrowser {
    Q_OBJECT

public:
    explicit MethodCardView(QWidget* parent);

    void setCard(MethodCard card);
    [[nodiscard]] const MethodCard& card() const { return card_; }

signals:
    void comparisonRequested();
    void theoremRequested();
    void verdictChosen(const std::string& view, const stepscope::Settings& options);
    void offerTaken(const stepscope::ExperimentEdit& edit);

protected:
    bool viewportEvent(QEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void typeset();

    MethodCard card_;
    OpenTopics open_;
    QString html_;
};

} // namespace stepscope::ui
