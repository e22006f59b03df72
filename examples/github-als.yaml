# GitHub stars in one flat MySQL table, to every user's top 30 in another: the job of the Albedo ALS post.
#   DB_URL=mysql://albedo:password@localhost/albedo halfstep submit examples/github-als.yaml --out model
name: github-als

interactions:
  source: ${DB_URL}?table=app_repostarring
  userCol: from_user_id
  itemCol: repo_id
  timeCol: starred_at
  userLabelCol: from_username
  itemLabelCol: repo_full_name

# Single-star repos teach nothing, and crawlers star everything.
clean: { minItemCount: 2, maxItemCount: 4000, minUserCount: 2, maxUserCount: 5000 }

split: { by: user, testFraction: 0.2 }

als: { implicitPrefs: true, maxIter: 22, seed: 42 }

tune:
  folds: 2
  grid:
    als.rank: [50, 100]
    als.regParam: [0.1, 0.5]
    als.alpha: [3, 40]

evaluate: { metrics: [ndcg@30] }

publish:
  top: 30
  to: ${DB_URL}?table=app_recommendation

schedule: { cron: '0 3 * * *', tz: Asia/Taipei }
