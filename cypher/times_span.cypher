// Nulls if no link has a time. A comparison with anything but a number is null.
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
MATCH (p)-[r:REFERRAL|FUNCTIONAL]->(:Participant)
WHERE $earliest <= r.time < $latest
RETURN toFloat(min(r.time)) AS earliest_time, toFloat(max(r.time)) AS latest_time
