RETURN EXISTS {
    MATCH (p:Participant {network: $network})
    WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
      AND coalesce(p.label, p.aliases) IS NOT NULL
} AS exist
