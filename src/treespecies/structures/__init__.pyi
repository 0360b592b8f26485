from .ordered import OrderedTree as OrderedTree
from .plane import PlaneTree as PlaneTree
from .tree import Tree as Tree
