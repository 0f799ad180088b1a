#pragma once

#include "core/base/input_error.h"
#include "core/method/equations/operators.h"
#include "core/method/rule/program.h"

// Turns the equations of a paper into a rule. The steps, each with its own header:
//
//   letters    Unicode as a PDF gives it becomes plain letters.
//   tokens     LaTeX and plain text become the same tokens. `layout` and `prose` drop what is no equation,
//              and `spellings` leaves one way to write each thing.
//   notation   Finds the index letter, and where a run of letters is a product. `running_sums` follows.
//   clauses    Splits the text into equations, and drops the words round them.
//   syntax     Parses each equation into a tree. `operators` checks the functions of ∇ and prox.
//   solves     Recognises implicit steps and the Hessian. `searches` turns a while loop into an equation.
//   system     Finds the sequences, their starting values and the step. `lost_signs` refuses what a PDF has
//              garbled, and `free_names` and `usual_letters` give the other names their meaning.
//   timing     Decides which entry of each sequence a pass works out.
//   draft      Writes the assignments, and `rest` decides where vectors start.
//
// Every error has the line and column of the user's own text.
namespace stepscope::equations {

struct Translation {
    rules::Rule rule;
    /// The equations as they were understood. Indices and powers stand in _{…} and ^{…}.
    Texts typeset;
    Texts facts;  ///< Sentences: where the index starts, where each sequence starts, and which is the step.
    Texts doubts; ///< Sentences about places that could be read in another way.
    Texts names;  ///< The numbers that should be in `parameters`, whether they are or not.
    std::optional<InputError> missingValue; ///< About the first of them that is not.
    TermUse termUse = TermUse::None;

    /// The rule. Throws `missingValue`.
    [[nodiscard]] rules::Rule complete() const;
};

/// Whether the text has something that only equations have, and that is an error in a rule.
bool areEquations(const rules::Source& source);
/// Whether some pasted text looks like a method, in either form.
bool looksLikeMethod(std::string_view text);

/// Throws an input error with the key, line and column.
Translation translate(const rules::Source& source);

} // namespace stepscope::equations
