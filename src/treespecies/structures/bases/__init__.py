"""The base classes of the structures. None of them is public.

Every structure is a CompositeGraph, and every tree a ConnectedGraph. Each class of trees then takes
one base for its root and one for the order of its branches:

                     UnorderedGraph    OrderedGraph
    RootedGraph      RootedTree        OrderedTree
    UnrootedGraph    Tree              PlaneTree

A MixedTree is a RootedGraph with an order of its own. Both classes of forest are a ForestGraph.
"""
