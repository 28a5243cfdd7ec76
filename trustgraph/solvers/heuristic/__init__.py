"""What the heuristics share: their sub-network, partial paths, search trees and random walks."""
