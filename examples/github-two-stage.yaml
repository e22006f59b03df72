# The whole Albedo GitHub recommender, over its three tables. To run it on generated tables of the same shape:
#   halfstep demo --keep demo
#   DATA=$PWD/demo halfstep submit examples/github-two-stage.yaml --out model
# Each source may as well be a mysql:// URL.
name: github-two-stage

interactions:
  source: ${DATA}/generated-stars.csv
  userCol: user_id
  itemCol: repo_id
  timeCol: starred_at

users:
  source: ${DATA}/generated-users.csv
  idCol: id
  labelCol: login
  # Crawlers get lists, but teach the ranker nothing.
  where: __count <= 4000
  derive:
    has_null: list_contains([coalesce(field, '') FOR field IN [name, company, blog, location, bio]], '')
    has_blog: coalesce(blog, '') <> ''
    # Whole words, so that "vector" is no CTO and "studios" no iOS.
    about: lower(coalesce(bio, ''))
    knows_web: regexp_matches(about, '\b(web|full ?stack)\b')
    knows_backend: regexp_matches(about, '\bback[ -]?end\b')
    knows_frontend: regexp_matches(about, '\bfront[ -]?end\b')
    knows_mobile: regexp_matches(about, '\b(mobile|ios|android)\b')
    knows_devops: regexp_matches(about, '\b(devops|sre|admin|infrastructure)\b')
    knows_data: regexp_matches(about, '\b(machine learning|deep learning|data scien|data analy)')
    knows_recsys: regexp_matches(about, '\b(data mining|recommend|information retrieval)')
    is_lead: regexp_matches(about, '\b(team lead|architect|creator|director|cto|vp of engineering)\b')
    is_scholar: regexp_matches(about, '\b(researcher|scientist|phd|professor)\b')
    is_freelancer: regexp_matches(about, '\bfreelanc')
    is_junior: regexp_matches(about, '\b(junior|beginner|newbie)\b')
    is_pm: regexp_matches(about, '\bproduct manager\b')
    followers_per_following: followers_count / (following_count + 1)
    star_count: __count
    stars_per_day: __count / (greatest(date_diff('day', created_at, __cutoff), 0) + 1)
    # Letters of every script are kept.
    clean_company: >-
      lower(company)
      .regexp_replace('\.(com|net|org|io|co\.uk|co|eu|fr|de|ru)\b|\b(formerly|previously|ex-)', '', 'g')
      .regexp_replace('[^\p{L}\p{N}]+', ' ', 'g')
      .regexp_replace('\b(https?|www|co ltd|pvt ltd|ltd|inc|llc)\b', '', 'g')
      .regexp_replace(' +', ' ', 'g').trim()
    clean_location: >-
      lower(split_part(location, ',', 1))
      .regexp_replace('[^\p{L}\p{N}]+', ' ', 'g')
      .regexp_replace('\bcity\b', '', 'g').trim()
    company_group: coalesce(nullif(clean_company, ''), '__empty')
    location_group: coalesce(nullif(clean_location, ''), '__empty')
  boolean:
    [
      has_null,
      has_blog,
      knows_web,
      knows_backend,
      knows_frontend,
      knows_mobile,
      knows_devops,
      knows_data,
      knows_recsys,
      is_lead,
      is_scholar,
      is_freelancer,
      is_junior,
      is_pm,
    ]
  numeric:
    [
      public_repos_count,
      public_gists_count,
      followers_count,
      following_count,
      followers_per_following,
      star_count,
      stars_per_day,
    ]
  time: [created_at, updated_at]
  categorical: [account_type, company_group, location_group]
  minCount: { company_group: 6, location_group: 51 }
  text: [bio]

items:
  source: ${DATA}/generated-repos.csv
  idCol: id
  labelCol: full_name
  # These are never recommended, but stay in the test rows and in what ALS learns from.
  where: >-
    NOT is_fork::BOOLEAN AND created_at <= __cutoff
    AND forks_count <= 90000 AND stargazers_count BETWEEN 30 AND 100000
    AND NOT regexp_matches(about,
    'unmaintained|(no longer|not) (actively )?maintained|deprecated|moved to|assignment|作業|作业')
    AND NOT (stargazers_count <= 40 AND regexp_matches(about, '\b(demo project|test|my blog)\b'))
  derive:
    about: lower(coalesce(description, ''))
    has_null: about = '' OR coalesce(homepage, '') = ''
    has_homepage: coalesce(homepage, '') <> ''
    pushed_lately: pushed_at BETWEEN __cutoff - INTERVAL 60 DAY AND __cutoff
    subscribers_per_star: subscribers_count / (stargazers_count + 1)
    forks_per_star: forks_count / (stargazers_count + 1)
    issues_per_star: open_issues_count / (stargazers_count + 1)
    clean_language: lower(language)
  boolean:
    [has_issues, has_projects, has_downloads, has_wiki, has_pages, has_null, has_homepage, pushed_lately]
  numeric:
    [
      size,
      stargazers_count,
      forks_count,
      subscribers_count,
      open_issues_count,
      subscribers_per_star,
      forks_per_star,
      issues_per_star,
    ]
  time: [created_at, updated_at, pushed_at]
  categorical: [owner_type, clean_language]
  list: [topics]
  minCount: { clean_language: 31, topics: 10 }
  text: [full_name, description]

clean: { minItemCount: 2, maxItemCount: 4000, minUserCount: 2, maxUserCount: 5000 }

# The sources learn from the oldest stars and the ranker from later ones. The newest are the test.
split: { by: time, testFraction: 0.2 }

als: { implicitPrefs: true, rank: 50, regParam: 0.5, alpha: 40, maxIter: 26, seed: 42 }

ranker:
  recent: 50
  # Real GitHub users. On the generated tables they match nobody, which the job says.
  curators: [652070, 1912583, 59990, 646843, 28702]
  content: { maxQueryTerms: 50 }
  word2vec: { vectorSize: 200, windowSize: 5, minCount: 10, maxIter: 30 }
  weightDays: 365

evaluate: { metrics: [ndcg@30, recall@30] }

publish: { top: 30, to: '${DATA}/recommendations.parquet' }

schedule: { cron: '0 3 * * *', tz: Asia/Taipei }
