- id: wakeproof
  name: wakeproof
  description: Find slips in the chains of equalities of a manuscript.
  entry: wakeproof audit
  language: python
  files: \.(tex|md|rst|ipynb)$
  require_serial: true
