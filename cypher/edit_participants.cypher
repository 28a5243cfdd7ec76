UNWIND $rows AS row
CREATE (:Participant {network: $network, name: row.name, role: row.role, version: $version})
