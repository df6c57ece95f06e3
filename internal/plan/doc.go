// Package plan stands between the inputs and the engines: it finds the best way to answer a question, and takes it.
//
// [Choose] decides, with no I/O, from an [Offer] of what the input can give, a [Question] and a [Budget]. Its [Route] is
// data, which docs/routes.md has as a table. A [Run] opens an [Input], follows the route (follow.go), puts the question
// to what it has got, and leaves a [Report].
//
// No method is best. Listing costs the same for each edge, whatever the system. Composing and diagrams are thousands
// of times faster where it has the structure that they need, and hopeless where it has not, and only trying tells
// which. So a leg of a route may try two, in ways that lose no more than a small factor against the better.
//
// A new input is a row of package codec. A new engine is a Method, a line in serving, and a case in obtain.
package plan
