from .forest import Forest as Forest
from .mixed import MixedTree as MixedTree
from .ordered import OrderedTree as OrderedTree
from .plane import PlaneTree as PlaneTree
from .rooted_forest import RootedForest as RootedForest
from .tree import RootedTree as RootedTree
from .tree import Tree as Tree
