import socket

from lateless_api.serving.paced_socket import PacedSocket


def test_answers_are_sent_at_once_whatever_the_listener_had_set():
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()):
        accepted, _ = listener.accept()
        assert not accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        with PacedSocket(accepted, patience=1) as paced:
            assert paced.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
