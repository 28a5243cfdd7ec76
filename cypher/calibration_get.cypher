MATCH (n:TrustNetwork {name: $network, version: $version})
RETURN n.calibration AS calibration, n.calibration_serves_until AS serves_until
