MATCH (:TrustVersion {version: $version, state: 'writing'})
UNWIND range(0, size($name) - 1) AS i
CREATE (p:Participant {network: $network, name: $name[i], role: $role[i], version: $version,
                       label: $label[i], aliases: $aliases[i]})
FOREACH (roles IN $topic_roles[i..i + 1] | SET p += roles)
RETURN collect([$name[i], elementId(p)]) AS created
