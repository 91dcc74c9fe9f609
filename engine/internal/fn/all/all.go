// Package all links every entry of the registry. Each sub-package of fn has a file here.
package all
