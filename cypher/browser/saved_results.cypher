// Every saved result, as a table.
MATCH (source)-[r:INFERRED_TRUST]->(target)
RETURN r.path_id AS id, r.network AS network, source.name AS source, target.name AS target,
       r.algo AS algo, r.nodes AS path, r.trust AS trust, r.utility AS utility, r.metric AS metric, r.full_score AS score,
       r.verdict AS verdict, r.risk AS risk
ORDER BY r.saved_at DESC, r.rank
