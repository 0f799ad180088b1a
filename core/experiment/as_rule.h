#pragma once

#include "core/experiment/plan.h"
#include "core/method/rule/statements.h"

namespace stepscope {

/// The settings of a run that does the same as `run`, but is given as a typed rule. Nothing for a flow,
/// conjugate gradient, L-BFGS, a run with a history, a run that is a typed rule already, or a schedule that
/// no rule can spell.
std::optional<Settings> asRule(const Settings& run, const Plan& plan);

/// The rule that a typed or a library method runs. Nothing for any other method.
std::optional<rules::Rule> ruleOfPlan(const Plan& plan);
/// The same, or else a built-in method in the form of its paper.
std::optional<rules::Rule> ruleInOwnLetters(const Plan& plan);
/// The same, or else a multistep method term by term. Steps without a formula are read from a list `values`,
/// which the rule then lacks.
std::optional<rules::Rule> ruleSpelledOut(const Plan& plan);

/// The run's coefficients or its rule in LaTeX. Empty for a method that has neither.
std::string latexOfRun(const Plan& plan);

/// The short formulas that a paper gives for a built-in method. Empty if there are none for this run.
Texts textbookFormulas(const Plan& plan);

} // namespace stepscope
