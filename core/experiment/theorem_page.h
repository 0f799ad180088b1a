#pragma once

#include "core/experiment/plan.h"
#include "core/theorem/theorem.h"

// A theorem about one run, written out for a reader and for a program.
namespace stepscope {

struct StatedTheorem {
    theorem::TheoremPointer theorem;
    std::shared_ptr<const Plan> plan;
    std::string name; ///< Of the run.
    double smoothness = 1;

    /// The method, the assumptions, the bound and the proof.
    [[nodiscard]] theorem::Page page(const Task& task) const;
    /// A Python script that needs only the standard library, and exits with 0 if the theorem holds.
    [[nodiscard]] std::string script(const Task& task) const;
};

/// For the body of a document that loads amsmath.
std::string latexOfPage(const theorem::Page& page);
/// A whole document.
std::string latexDocumentOf(const theorem::Page& page);

/// Such as "f − f* ≤ 2LR²/(n + 2)²", with other scripts in _{…} and ^{…}.
std::string claimOf(const theorem::Theorem& found);

} // namespace stepscope
