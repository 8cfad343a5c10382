- id: rust-coherence
  name: rust-coherence
  description: Finds the conflicting and orphan impls that this commit adds.
  entry: rust-coherence --base HEAD
  language: node
  files: '\.rs$|(^|/)Cargo\.(toml|lock)$|(^|/)\.cargo/config(\.toml)?$'
  pass_filenames: false

- id: rust-coherence-all
  name: rust-coherence (whole tree)
  description: Finds every conflicting and orphan impl, old or new.
  entry: rust-coherence
  language: node
  files: '\.rs$|(^|/)Cargo\.(toml|lock)$|(^|/)\.cargo/config(\.toml)?$'
  pass_filenames: false
