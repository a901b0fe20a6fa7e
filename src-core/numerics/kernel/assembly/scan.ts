// AssemblyScript.
