#include "storage/database.hpp"

#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/core.h>
#include <google/protobuf/message_lite.h>
#include <sqlite3.h>

namespace panelfleet::storage {
namespace {

// A writer that waits for a lock delays commands; a reader delays only its own answer.
constexpr int writer_busy_timeout_ms = 250;
constexpr int reader_busy_timeout_ms = 3000;

struct Binder {
  SQLite::Statement& statement;
  int index;

  void operator()(std::optional<int64_t> number) const {
    number ? statement.bind(index, *number) : statement.bind(index);
  }
  void operator()(WallTime time) const { statement.bind(index, time.time_since_epoch().count()); }
  void operator()(std::string_view text) const { statement.bind(index, std::string(text)); }
  void operator()(Blob blob) const {
    statement.bind(index, blob.bytes.data(), static_cast<int>(blob.bytes.size()));
  }
};

}  // namespace

Rows::~Rows() { statement_.tryReset(); }

bool Rows::next() { return statement_.executeStep(); }

bool Rows::is_null(int column) const { return statement_.isColumnNull(column); }

int64_t Rows::integer(int column) const { return statement_.getColumn(column).getInt64(); }

std::string_view Rows::bytes(int column) const {
  const SQLite::Column value = statement_.getColumn(column);
  const auto* data = static_cast<const char*>(value.getBlob());
  return {data, static_cast<size_t>(value.getBytes())};
}

void Rows::parse(int column, google::protobuf::MessageLite& message) const {
  const std::string_view body = bytes(column);
  if (!message.ParseFromArray(body.data(), static_cast<int>(body.size()))) {
    throw_corrupt(fmt::format("a stored {} is unreadable", message.GetTypeName()));
  }
}

Database::Database(std::filesystem::path file, Access access, std::string setup)
    : file_(std::move(file)), access_(access), setup_(std::move(setup)) {}

Database::~Database() = default;

int Database::run(std::string_view sql, std::initializer_list<Parameter> parameters) {
  SQLite::Statement& statement = prepare(sql, parameters);
  const Rows reset_afterwards(statement);
  return statement.exec();
}

Rows Database::select(std::string_view sql, std::initializer_list<Parameter> parameters) {
  return Rows(prepare(sql, parameters));
}

std::optional<int64_t> Database::integer(std::string_view sql,
                                         std::initializer_list<Parameter> parameters) {
  Rows rows = select(sql, parameters);
  if (!rows.next() || rows.is_null(0)) return std::nullopt;
  return rows.integer(0);
}

void Database::run_script(const std::string& sql) { connection().exec(sql); }

void Database::transaction(const std::function<void()>& work) {
  using enum SQLite::TransactionBehavior;
  SQLite::Transaction transaction(connection(), access_ == Access::write ? IMMEDIATE : DEFERRED);
  work();
  transaction.commit();
}

void Database::verify() {
  Rows verdict = select("PRAGMA quick_check(1)");
  if (!verdict.next() || verdict.bytes(0) != "ok") throw_corrupt("it fails SQLite's check");
}

void Database::leave_untouched() {
  if (!connection_) return;
  sqlite3_db_config(connection_->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

SQLite::Database& Database::connection() {
  if (connection_) return *connection_;
  const bool writes = access_ == Access::write;
  // An absolute path is never taken for a URI or for `:memory:`.
  auto opened = std::make_unique<SQLite::Database>(
      std::filesystem::absolute(file_).string(),
      SQLITE_OPEN_NOMUTEX | (writes ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY),
      writes ? writer_busy_timeout_ms : reader_busy_timeout_ms);
  opened->exec(setup_);
  connection_ = std::move(opened);
  return *connection_;
}

SQLite::Statement& Database::prepare(std::string_view sql,
                                     std::initializer_list<Parameter> parameters) {
  auto entry = statements_.find(sql);
  if (entry == statements_.end()) {
    auto statement = std::make_unique<SQLite::Statement>(connection(), std::string(sql));
    entry = statements_.emplace(sql, std::move(statement)).first;
  }
  int index = 0;
  for (const Parameter& parameter : parameters) {
    std::visit(Binder{.statement = *entry->second, .index = ++index}, parameter);
  }
  return *entry->second;
}

DatabaseFault classify_fault(const std::exception& error, const std::filesystem::path& file) {
  const auto fault = [&](DatabaseFault::Kind kind, std::string_view state,
                         std::string_view remedy) {
    return DatabaseFault{.kind = kind,
                         .message = fmt::format("the database {} {} ({}); {}", file.string(), state,
                                                error.what(), remedy)};
  };
  const auto* sqlite = dynamic_cast<const SQLite::Exception*>(&error);
  switch (sqlite != nullptr ? sqlite->getErrorCode() & 0xff : SQLITE_ERROR) {
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return fault(DatabaseFault::Kind::corrupt, "is corrupt",
                   "it is kept as it is. With the agent stopped, move it aside together with its "
                   "-wal and -shm files, then put a backup in its place, or start with none");
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return fault(DatabaseFault::Kind::locked, "is locked",
                   "close the other program that uses it");
    case SQLITE_FULL:
      return fault(DatabaseFault::Kind::disk, "is on a full disk",
                   "free some space, or shorten history.keep");
    default:
      return fault(
          DatabaseFault::Kind::disk, "cannot be used",
          "check the disk, its free space, and the permissions of the file and its folder");
  }
}

void throw_corrupt(const std::string& symptom) { throw SQLite::Exception(symptom, SQLITE_CORRUPT); }

}  // namespace panelfleet::storage
