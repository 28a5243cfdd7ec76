MATCH (n:TrustNetwork {name: $network, version: $version})
RETURN n.calibration AS calibration
