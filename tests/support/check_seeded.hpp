#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace panelfleet::testing {

// Checks a property with the same random cases in every run.
template <class Property>
void check_seeded(int cases, const Property& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 20270104;
  parameters.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << rc::toString(result);
}

}  // namespace panelfleet::testing
