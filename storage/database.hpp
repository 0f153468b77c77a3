#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "core/time.hpp"

namespace SQLite {
class Database;
class Statement;
}  // namespace SQLite

namespace google::protobuf {
class MessageLite;
}

namespace panelfleet::storage {

struct Blob {
  const std::string& bytes;
};

// What a statement's `?` can stand for. Times are stored as milliseconds since 1970.
using Parameter = std::variant<std::optional<int64_t>, WallTime, std::string_view, Blob>;

// The rows of a running statement. What it returns is valid until `next`.
class Rows {
 public:
  explicit Rows(SQLite::Statement& statement) : statement_(statement) {}
  Rows(const Rows&) = delete;
  ~Rows();

  bool next();
  bool is_null(int column) const;
  int64_t integer(int column) const;
  WallTime time(int column) const { return WallTime(Duration(integer(column))); }
  std::string_view bytes(int column) const;

  template <class Message>
  Message message(int column) const {
    Message parsed;
    parse(column, parsed);
    return parsed;
  }

 private:
  void parse(int column, google::protobuf::MessageLite& message) const;

  SQLite::Statement& statement_;
};

// One thread's connection, with its prepared statements. It connects when it is first used, and
// again if that failed. Every failure is an exception; see `classify_fault`.
class Database {
 public:
  enum class Access { read, write };

  // `setup` is SQL to run on connecting.
  Database(std::filesystem::path file, Access access, std::string setup = {});
  ~Database();

  const std::filesystem::path& file() const { return file_; }

  // Runs one statement, and returns how many rows it changed.
  int run(std::string_view sql, std::initializer_list<Parameter> parameters = {});
  Rows select(std::string_view sql, std::initializer_list<Parameter> parameters = {});
  // The first column of the first row, unless there is none or it is NULL.
  std::optional<int64_t> integer(std::string_view sql,
                                 std::initializer_list<Parameter> parameters = {});
  void run_script(const std::string& sql);

  // All of `work` or none of it. For a reader, one unchanging view.
  void transaction(const std::function<void()>& work);

  // Reads the whole file, and throws if it is damaged.
  void verify();
  // Closing will not fold the write-ahead log into the file.
  void leave_untouched();

 private:
  SQLite::Database& connection();
  SQLite::Statement& prepare(std::string_view sql, std::initializer_list<Parameter> parameters);

  std::filesystem::path file_;
  Access access_;
  std::string setup_;
  std::unique_ptr<SQLite::Database> connection_;
  std::map<std::string, std::unique_ptr<SQLite::Statement>, std::less<>> statements_;
};

struct DatabaseFault {
  enum class Kind { disk, locked, corrupt, too_new };

  Kind kind;
  // Cause and remedy.
  std::string message;
};

DatabaseFault classify_fault(const std::exception& error, const std::filesystem::path& file);

[[noreturn]] void throw_corrupt(const std::string& symptom);

}  // namespace panelfleet::storage
