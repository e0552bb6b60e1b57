#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <arpa/inet.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace hotv::test
{

namespace
{

using ::testing::UnorderedElementsAre;

/** Orthanc, which answers only to this machine, for as long as a test runs. */
class Archive : public InTemporaryFolder
{
protected:
  void SetUp() override
  {
    std::string program = IsInstalled("Orthanc") ? "Orthanc" : "/usr/sbin/Orthanc";
    if (!IsInstalled(program) || !IsInstalled("storescu"))
    {
      GTEST_SKIP() << "needs Orthanc and the programs of DCMTK";
    }
    nlohmann::json settings =
        nlohmann::json::parse(R"({"HttpServerEnabled": false, "DicomAet": "ARCHIVE", "DicomAlwaysAllowEcho": false,
      "DicomAlwaysAllowStore": false, "DicomCheckModalityHost": true, "DicomModalities": {"test": ["TEST", "127.0.0.1", 104]},
      "StorageDirectory": "archive", "IndexDirectory": "archive"})");
    settings["DicomPort"] = m_Port;
    WriteFile("settings.json", settings.dump());
    std::string log = "--logfile=log";
    std::string file = "settings.json";
    std::array words{program.data(), log.data(), file.data(), static_cast<char*>(nullptr)};
    ASSERT_EQ(::posix_spawnp(&m_Server, words[0], nullptr, nullptr, words.data(), environ), 0);
    for (int tries = 0; Call("echoscu", {}).status != 0; ++tries)
    {
      ASSERT_LT(tries, 600) << ReadFile("log");
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }

  void TearDown() override
  {
    if (m_Server > 0 && ::kill(m_Server, SIGKILL) == 0)
      ::waitpid(m_Server, nullptr, 0);
  }

  ProgramResult Call(const std::string& program, std::vector<std::string> words) const
  {
    words.insert(words.begin(), {program, "-aet", "TEST", "-aec", "ARCHIVE", "127.0.0.1", std::to_string(m_Port)});
    return RunProgram(words);
  }

  /** The attribute of each match of a query at this level. */
  std::vector<std::string> Find(const std::string& level, const std::string& name) const
  {
    const TemporaryFolder answers;
    EXPECT_TRUE(
        Succeeds(Call("findscu", {"-S", "-X", "-od", answers.GetPath(), "-k", "QueryRetrieveLevel=" + level, "-k",
                                  level == "STUDY" ? "PatientID=42" : "StudyInstanceUID=1.2.3.1", "-k", name})));
    std::vector<std::string> values;
    for (const std::filesystem::path& answer : std::filesystem::directory_iterator(answers.GetPath()))
      values.push_back(GetAttribute(answer, name));
    return values;
  }

private:
  static int FindFreePort()
  {
    sockaddr_in address = {};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof(address);
    const int probe = ::socket(AF_INET, SOCK_STREAM, 0);
    EXPECT_EQ(::bind(probe, reinterpret_cast<sockaddr*>(&address), size), 0);
    ::getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size);
    ::close(probe);
    return ntohs(address.sin_port);
  }

  int m_Port = FindFreePort();
  pid_t m_Server = 0;
};

TEST_F(Archive, FilesTheResultBesideItsSourceInOneStudy)
{
  WriteSeries("in", 3);
  WriteImage(ReadImage("in"), "out/");
  ASSERT_TRUE(Succeeds(Call("storescu", {"+sd", "in", "out"})));
  EXPECT_THAT(Find("STUDY", "StudyInstanceUID"), UnorderedElementsAre("1.2.3.1"));
  EXPECT_THAT(Find("SERIES", "SeriesNumber"), UnorderedElementsAre("2", "1002"));
  EXPECT_THAT(Find("SERIES", "NumberOfSeriesRelatedInstances"), UnorderedElementsAre("3", "3"));
}

} // namespace

} // namespace hotv::test
