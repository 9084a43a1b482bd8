//! A shard checks what it is sent and bounds its own load, whoever calls it.

use std::sync::Arc;

use bytes::Bytes;
use korsp::internals::cluster::proto::batch::Kind;
use korsp::internals::cluster::proto::shard_service_client::ShardServiceClient;
use korsp::internals::cluster::proto::{self, AnswerRequest, Partition};
use korsp::internals::cluster::{Cluster, RemoteShards, Settings, wire};
use korsp::internals::index::Index;
use korsp::internals::labels::{Direction, Label, Labels};
use korsp::internals::network::{ShardId, VertexId};
use korsp::internals::shard::{LocalShards, LookupError, Reply, Request, Shards};
use tonic::Code;

use crate::city::{self, VERTICES};
use crate::support::{Launch, Process, eventually, start_shards};

fn labels_of(vertex: usize) -> Request {
    Request::Labels(vec![(VertexId::at(vertex), Direction::Out)])
}

fn distances(label: &[u32], sources: usize, targets: usize) -> Request {
    let sources: Labels = vec![Label::from_words(label); sources].into_iter().collect();
    Request::Distances { sources: Arc::new(sources), targets: vec![VertexId(0); targets] }
}

async fn join(index: &Index, shards: &[Process]) -> Cluster {
    let addresses = shards.iter().map(|shard| shard.address.clone()).collect();
    let cluster = Cluster::join(&index.manifest, Settings::new(addresses)).unwrap();
    cluster.complete().await;
    cluster
}

#[tokio::test(flavor = "multi_thread")]
async fn bad_batches_are_refused_and_the_shard_serves_on() {
    let index = city::index(1);
    let shard = Launch::shard(&index.path, 0).start();
    let mut client = ShardServiceClient::new(shard.channel().await);
    let ours = Partition::new(&index.manifest.build_id, ShardId(0));
    let sent_to = |partition: &Partition, request| wire::encode_request(partition.clone(), [&request]);
    let raw = |kind| AnswerRequest { partition: Some(ours.clone()), batches: vec![proto::Batch { kind }] };

    let invalid = [
        (raw(None), "kind"),
        (wire::encode_request(ours.clone(), [&distances(&[0, 1], 1000, 1000); 3]), "too much work"),
        (raw(Some(Kind::Labels(Bytes::from_static(&[0; 7])))), "labels"),
        (raw(Some(Kind::Labels(Bytes::from_static(&[0, 0, 0, 0, 2, 0, 0, 0])))), "labels"),
        (raw(Some(Kind::Places(proto::PlaceQuery::default()))), "ends"),
        (sent_to(&ours, labels_of(VERTICES - 1)), "vertices"),
        (sent_to(&ours, distances(&[u32::MAX, 1], 1, 1)), "sources"),
        (sent_to(&ours, distances(&[0, u32::MAX], 1, 1)), "sources"),
        (sent_to(&ours, distances(&[0, 1], 60_000, 60_000)), "at most"),
    ];
    for (request, word) in invalid {
        let refusal = client.answer(request).await.unwrap_err();
        assert_eq!(refusal.code(), Code::InvalidArgument, "{refusal}");
        assert!(refusal.message().contains(word), "{refusal}");
    }
    let others = [
        Partition { shard: 1, ..ours.clone() },
        Partition { build_id: "other".into(), ..ours.clone() },
        Partition { release: "0.0.0".into(), ..ours.clone() },
    ];
    for other in others {
        let refusal = client.answer(sent_to(&other, labels_of(0))).await.unwrap_err();
        assert_eq!(refusal.code(), Code::FailedPrecondition, "{refusal}");
    }
    let oversized = raw(Some(Kind::Labels(vec![0; 17 << 20].into())));
    assert_eq!(client.answer(oversized).await.unwrap_err().code(), Code::ResourceExhausted);
    assert!(client.answer(sent_to(&ours, labels_of(0))).await.is_ok());
}

#[tokio::test(flavor = "multi_thread")]
async fn remote_shards_reply_as_local_ones_do_to_batches_of_every_size() {
    let index = city::index(1);
    let shards = start_shards(&index);
    let cluster = join(&index, &shards).await;
    let remote = RemoteShards { cluster: &cluster, deadline: None, cancelled: &|| false };
    let local = LocalShards::open(&index).unwrap();

    let round = [
        (ShardId(1), labels_of(VERTICES - 1)),
        (ShardId(0), distances(&[0, 1], 200, 200)),
        (ShardId(0), distances(&[0, 1], 1100, 1000)),
        (ShardId(1), labels_of(VERTICES - 2)),
        (ShardId(0), distances(&[0, 2], 1000, 1000)),
    ];
    let replies = remote.round(&round).unwrap();
    assert!(matches!(&replies[2], Reply::Distances(costs) if size_of_val(&costs[..]) > 4 << 20));
    assert!(replies == local.round(&round).unwrap());

    let misdirected = remote.round(&[(ShardId(1), labels_of(0))]);
    assert!(matches!(misdirected, Err(LookupError::Malformed { shard: ShardId(1), .. })));
}

#[tokio::test(flavor = "multi_thread")]
async fn an_overloaded_shard_refuses_big_calls_and_still_answers_small_ones() {
    let index = city::index(1);
    let flags = ["--max-heavy-calls", "1", "--max-queued", "0"];
    let shards = [0, 1].map(|number| Launch::shard(&index.path, number).args(flags).start());
    let cluster = join(&index, &shards).await;
    let remote = RemoteShards { cluster: &cluster, deadline: None, cancelled: &|| false };

    // These go as four calls at once.
    let big = vec![(ShardId(0), distances(&[0, 1], 1500, 1000)); 4];
    eventually("a call is refused", || {
        matches!(remote.round(&big), Err(LookupError::Overloaded { shard: ShardId(0) }))
    });
    assert!(remote.round(&[(ShardId(0), distances(&[0, 1], 1, 1))]).is_ok());
}
