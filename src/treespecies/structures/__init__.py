"""Node sizes, trees, rooted trees and forests; their canonical form and symmetry factors."""
