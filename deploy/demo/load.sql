-- Loads the generated files of `halfstep demo`. IGNORE lets a row have more fields than its table.
CREATE TABLE users (id BIGINT PRIMARY KEY, login VARCHAR(100) NOT NULL);
CREATE TABLE repos (id BIGINT PRIMARY KEY, full_name VARCHAR(200) NOT NULL);
CREATE TABLE stars (user_id BIGINT, repo_id BIGINT, starred_at DATETIME NOT NULL, PRIMARY KEY (user_id, repo_id));

LOAD DATA INFILE '/data/generated-users.csv' IGNORE INTO TABLE users CHARACTER SET utf8mb4
  FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' IGNORE 1 LINES (id, login);

LOAD DATA INFILE '/data/generated-repos.csv' IGNORE INTO TABLE repos CHARACTER SET utf8mb4
  FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"' IGNORE 1 LINES
  (id, @owner_id, @owner_username, @owner_type, @name, full_name);

LOAD DATA INFILE '/data/generated-stars.csv' INTO TABLE stars
  FIELDS TERMINATED BY ',' IGNORE 1 LINES (user_id, repo_id, @starred_at)
  SET starred_at = LEFT(@starred_at, 19);
