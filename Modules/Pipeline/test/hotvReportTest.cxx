#include "hotvReport.h"

#include "hotvICTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

namespace hotv::test
{

namespace
{

using JSON = nlohmann::json;

JSON Describe(const Regularizer* used, const ModelOptions& options = {})
{
  return JSON::parse(Report{"own", {}, detail::DescribeSettings(options, used)}.ToJSON());
}

TEST(Reports, NameARegularizerAsTheProgramDoes)
{
  const TVRegularizer tv(3, ChannelCoupling::Separate);
  ModelOptions options;
  options.weights = {2};
  options.lowerBound = 0;
  const JSON report = Describe(&tv, options);
  EXPECT_EQ(report["regularizer"], "tv");
  EXPECT_EQ(report["order"], 3);
  EXPECT_EQ(report["coupling"], "separate");
  EXPECT_EQ(report["automatic_weights"], false);
  EXPECT_EQ(report["non_negative"], true);
  const TensorTGVRegularizer tensors(2, 1);
  EXPECT_EQ(Describe(&tensors)["rank"], 1);
  const ICTGVRegularizer film(ICTGVRegularizer::DefaultTimeRatios, 2);
  EXPECT_EQ(Describe(&film)["time_axis"], 3);
  options.upperBound = 2;
  EXPECT_EQ(Describe(nullptr, options)["range"], JSON::array({0, 2}));
  EXPECT_TRUE(Describe(nullptr)["regularizer"].is_null());
}

TEST(Reports, KeepTextAsTextAndTheirOwnKeys)
{
  const std::string text = "a\", \"format\": 7\n";
  const JSON report = JSON::parse(Report{"own", {{"note", text}, {"format", Index{9}}, {"gap", true}}}.ToJSON());
  EXPECT_EQ(report["note"], text);
  EXPECT_EQ(report["format"], 1);
  EXPECT_EQ(report["gap"], 0);
}

} // namespace

} // namespace hotv::test
