// A load that replaces the network also replaces these properties.
MATCH (n:TrustNetwork {name: $network, version: $version})
SET n.calibration = $calibration, n.calibration_serves_until = $serves_until
