//! Verifying paths and walks: the [checker](super::check)'s verdict, and a second look at tiers.

use super::certificate::Certificate;
use super::network::Network;
use super::postman::Postman;
use crate::Result;
use crate::exact::Verified;
use crate::graph::Pair;

impl Network {
    /// Checks pairs of stops, and the edges of their paths, against a certificate.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`](crate::Error::InvalidCertificate) if the paths do not join their
    /// pairs, a stop is used twice, or the proof is malformed.
    pub fn verify(
        &self,
        stops: &[usize],
        pairs: &[Pair],
        paths: &[Vec<usize>],
        certificate: &Certificate,
    ) -> Result<Verified> {
        let best = || Ok(Some(self.pair(stops)?.edges.concat()));
        self.with_tiers(self.check(stops, pairs, paths, certificate)?, &paths.concat(), best)
    }

    /// Potentials have 59 bits, so a huge edge may leave them too coarse for the others. The `edges` of
    /// an answer are then held against the `best`, which the solver finds again.
    fn with_tiers(
        &self,
        verified: Verified,
        edges: &[usize],
        best: impl FnOnce() -> Result<Option<Vec<usize>>>,
    ) -> Result<Verified> {
        let is_open = verified.is_close && !verified.is_optimal;
        let Some(best) = is_open.then(best).transpose()?.flatten() else { return Ok(verified) };
        let (is_optimal, lower_bound) = self.compare(edges, &best);
        Ok(Verified { is_optimal, lower_bound: lower_bound.min(verified.weight), ..verified })
    }
}

impl Postman {
    /// Checks steps, each given by the vertex that it leaves and its edge, against a certificate.
    ///
    /// ```
    /// use metric_matching::graph::Edge;
    /// use metric_matching::routes::{Network, Postman};
    ///
    /// let lanes = Network::new(3, [Edge::new(0, 1, 2.0), Edge::new(1, 2, 3.0)])?;
    /// let postman = Postman::new();
    /// let route = postman.walk(&lanes)?;
    /// let steps: Vec<_> = route.steps().iter().map(|step| (step.from, step.edge)).collect();
    /// assert!(postman.verify(&lanes, &steps, &postman.certify(&lanes, &route)?)?.is_optimal());
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`](crate::Error::InvalidCertificate) if they are no such walk or the proof is false; otherwise as
    /// [`walk`](Self::walk).
    pub fn verify(
        &self,
        network: &Network,
        steps: &[(usize, usize)],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.required_edges(network)?;
        let best = || {
            let route = Some(self.walk(network)?).filter(|it| it.is_optimal());
            Ok(route.map(|it| it.steps().iter().map(|step| step.edge).collect()))
        };
        let edges: Vec<usize> = steps.iter().map(|it| it.1).collect();
        network.with_tiers(self.check(network, steps, certificate)?, &edges, best)
    }
}
