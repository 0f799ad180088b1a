#pragma once

#include "core/numerics/geometry.h"

// The best that the Lyapunov certificate can say for each member of the family in r and φ.
namespace stepscope {

struct FamilyMember {
    double r = 0;
    double phi = 0;
    double reach = 0;                 ///< The largest certified La; 0 if none is.
    double rateConstant = notANumber; ///< At that step, in units of L.
};

FamilyMember familyMember(double r, double phi);

/// The member with the least rate constant in the box of (r, φ), by search.
FamilyMember bestFamilyMember(const Box& box);

} // namespace stepscope
