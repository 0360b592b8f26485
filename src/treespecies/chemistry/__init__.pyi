from .families import isomers as isomers
from .molecules import from_rdkit as from_rdkit
from .molecules import to_rdkit as to_rdkit
from .smiles import to_smiles as to_smiles
