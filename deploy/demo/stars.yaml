# The nightly job of docker-compose.yml, on generated data. The driver fills in DB_URL.
name: stars
interactions: { source: '${DB_URL}?table=stars', userCol: user_id, itemCol: repo_id, timeCol: starred_at }
users: { source: '${DB_URL}?table=users', labelCol: login }
items: { source: '${DB_URL}?table=repos', labelCol: full_name }
clean: { minItemCount: 2, minUserCount: 2 }
split: { by: user }
als: { rank: 32, regParam: 0.3, alpha: 8 }
warmStart: live
evaluate: { metrics: [ndcg@30, recall@30] }
publish: { top: 30, to: '${DB_URL}?table=recommendations' }
schedule: { cron: '0 3 * * *' }
