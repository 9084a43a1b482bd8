//! What the library exports besides [`api`]: an engine to embed, a client, and their error.

#![warn(missing_docs)]

mod constructors;
mod engine;

pub use engine::Engine;

pub use super::Error;
use crate::api;

/// A gRPC client for a running `korsp serve` or `korsp coordinator`. It needs a tokio runtime.
///
/// Clones are cheap and share one connection. For TLS, timeouts or load balancing, make a
/// [`tonic::transport::Channel`] and pass it to `Client::new`.
///
/// ```no_run
/// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
/// use korsp::api::{FindRoutesRequest, Location, Need};
///
/// let mut client = korsp::Client::connect("http://127.0.0.1:50051").await?;
/// let request = FindRoutesRequest {
///     origin: Some(Location::point(50.7753, 6.0839)),
///     needs: vec![Need::text("get cash"), Need::text("coffee")],
///     ..Default::default()
/// };
/// let mut events = client.find_routes(request).await?.into_inner();
/// while let Some(event) = events.message().await? {
///     println!("{event:?}");
/// }
/// # Ok(())
/// # }
/// ```
pub type Client = api::route_service_client::RouteServiceClient<tonic::transport::Channel>;
