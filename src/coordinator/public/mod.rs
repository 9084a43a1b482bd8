//! What the library exports besides [`api`]: an engine to embed, a client, and their error.

#![warn(missing_docs)]

mod engine;

pub use engine::Engine;

pub use super::Error;
use crate::api::{self, location::Kind};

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

impl api::Location {
    /// The point of the network nearest to these WGS 84 degrees.
    pub fn point(lat: f64, lon: f64) -> Self {
        Self { kind: Some(Kind::Point(api::Point { lat, lon })) }
    }

    /// A vertex, by its id in the input files.
    pub fn vertex(id: impl Into<String>) -> Self {
        Self { kind: Some(Kind::Vertex(id.into())) }
    }

    /// A place, by its id.
    pub fn place(id: impl Into<String>) -> Self {
        Self { kind: Some(Kind::Place(id.into())) }
    }
}

impl api::Need {
    /// A need in free text, such as "get cash".
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A need that any one of these keywords serves.
    pub fn any_of(keywords: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { keywords: keywords.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}
