# The same table with no grid to write: tested on the latest stars, with recent ones counting for more.
#   DB_URL=mysql://albedo:password@localhost/albedo halfstep submit examples/github-auto.yaml
name: github-auto

interactions:
  source: ${DB_URL}?table=app_repostarring
  userCol: from_user_id
  itemCol: repo_id
  timeCol: starred_at
  userLabelCol: from_username
  itemLabelCol: repo_full_name

clean: { minItemCount: 2, minUserCount: 2, halfLife: 2y }
split: { by: time, testFraction: 0.1 }
tune: auto
evaluate: { metrics: [ndcg@30, recall@30] }

publish:
  top: 30
  coldUsers: popular
  to: ${DB_URL}?table=app_recommendation
